"""The requests' numbers that a sample's next reports print."""

from apps.accounts.models import User
from apps.requests.models import LabRequest
from apps.samples.models import Sample
from apps.samples.services import update_sample


def cite(actor: User, request: LabRequest, sample: Sample) -> None:
    """Add the request's number. If they do not all fit, the oldest go."""
    cited = [each for each in sample.request.split(", ") if each]
    if request.number not in cited:
        cited.append(request.number)
        while len(", ".join(cited)) > (Sample._meta.get_field("request").max_length or 0):
            del cited[0]
        sample.request = ", ".join(cited)
        update_sample(actor, sample)


def drop(actor: User, request: LabRequest, sample: Sample, reason: str) -> None:
    if request.number in (cited := sample.request.split(", ")):
        sample.request = ", ".join(each for each in cited if each != request.number)
        update_sample(actor, sample, reason)
