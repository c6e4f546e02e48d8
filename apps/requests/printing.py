"""The printed request."""

from django.http import HttpResponse

from apps.accounts.models import Laboratory
from apps.core.kinds import Kind
from apps.reports.printing.papers import official_response
from apps.requests.models import LabRequest


def _standard_of(kind: Kind, request: LabRequest, laboratory: Laboratory) -> str:
    """Return the standard that the project's new sheets of this kind start with, on a line below its field methods."""
    chosen = request.project.standards_in(laboratory).get(kind.standards.main.key)
    others = (each for each in kind.standards.alternatives.values() if kind.default_cell and each.key == chosen)
    named = [*kind.standards.further.values(), next(others, kind.standards.main)]
    return "\n".join(map(laboratory.designation_of, named))


def request_response(request: LabRequest) -> HttpResponse:
    """Return the request as a paper to sign. It holds nothing that its client may not see."""
    laboratory = Laboratory.current()
    tests = [(kind, _standard_of(kind, request, laboratory)) for kind in request.kinds]
    context = {"asked": request, "tests": tests}
    return official_response("requests/paper.html", context, f"request-{request.number}.pdf", request.station)
