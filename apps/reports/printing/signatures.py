"""The signature boxes that a report prints."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.signers import USUAL_BOXES, Signer

_MOST_IN_A_ROW = 5
_MOST_STAMPS_IN_A_FULL_ROW = 3


class Box(NamedTuple):
    title: StrOrPromise
    own_title: str  # the laboratory's word for it, which takes the title's place
    below: str  # the body that the signer represents
    name: str  # blank where it is written by hand
    is_stamped: bool = False


def rows_of_boxes(
    letterhead: Mapping[str, Any], snapshot: Mapping[str, Any], testers: str, approvers: str, names_calculator: bool
) -> list[Sequence[Box]]:
    """Return the laboratory's boxes and then the project's, in rows as even as can be."""
    project = snapshot.get("project", {})
    titles = {each["signer"]: each["title"] for each in letterhead.get("signature_boxes", USUAL_BOXES)}
    names = {
        "tester": testers,
        "checker": approvers,
        "head": letterhead["head"],
        "director": letterhead.get("director"),
    }
    boxes = []
    for signer in dict.fromkeys([*titles, *project.get("co_signers", ())]):
        below = letterhead["code"] if signer == Signer.HEAD else project.get(signer, "")
        is_stamped = signer not in (Signer.TESTER, Signer.CHECKER)
        boxes.append(Box(Signer(signer).label, titles.get(signer, ""), below, names.get(signer) or "", is_stamped))
        if signer == Signer.HEAD and letterhead.get("is_stations_head"):
            boxes[-1] = boxes[-1]._replace(title=_("Head of station"), own_title="")
        if signer == Signer.TESTER and "subcontractor" in snapshot:  # nobody here made the test
            boxes[-1] = Box(_("Results entered by"), "", "", testers)
        if signer == Signer.TESTER and snapshot.get("is_compiled"):
            boxes[-1] = Box(_("Prepared by"), "", "", testers)
        if signer == Signer.TESTER and names_calculator:
            boxes.append(Box(_("Calculated by"), "", "", testers))
    most = _MOST_IN_A_ROW - (sum(box.is_stamped for box in boxes) > _MOST_STAMPS_IN_A_FULL_ROW)
    width = ceil(len(boxes) / ceil(len(boxes) / most))
    return [boxes[start : start + width] for start in range(0, len(boxes), width)]
