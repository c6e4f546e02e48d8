"""The papers that others sign for samples: the minute of their sampling, and the receipt for them."""

from collections.abc import Sequence

from django.http import HttpResponse

from apps.reports.printing.papers import official_response
from apps.samples.models import Sample, Sampler

_OF_THE_OCCASION = ("work_item", "sampled_on", "sampler_name", "witness")


def _distinct(samples: Sequence[Sample], name: str) -> list[object]:
    return list(dict.fromkeys(filter(None, (getattr(sample, name) for sample in samples))))


def receipt_response(samples: Sequence[Sample]) -> HttpResponse:
    context = {
        "samples": samples,
        "project": samples[0].project,
        "requests": _distinct(samples, "request"),
        "days": sorted({sample.received_on for sample in samples}),
        "has_places": any(sample.work_item or sample.place or sample.witness for sample in samples),
        "has_due_days": any(sample.due_on for sample in samples),
    }
    return official_response("reception/receipt.html", context, f"receipt-{samples[0].pk}.pdf", samples[0].station)


def minute_response(samples: Sequence[Sample]) -> HttpResponse:
    """Return the witnessed sampling minute for samples of one project. Take them from `samples_for_lists()`.

    The heading states only what is true of every sample. What differs is printed in each one's row, so that nobody
    signs for a sample that another person took or saw.
    """
    values = {name: {getattr(sample, name) for sample in samples} for name in _OF_THE_OCCASION}
    context = {
        "samples": samples,
        "project": samples[0].project,
        "requests": _distinct(samples, "request"),
        "shared": {name: getattr(samples[0], name) for name in _OF_THE_OCCASION if len(values[name]) == 1},
        "by_client": all(sample.sampled_by == Sampler.CLIENT for sample in samples),
        "by_laboratory": all(sample.sampled_by == Sampler.LABORATORY for sample in samples),
    }
    return official_response(
        "reception/minute.html", context, f"sampling-minute-{samples[0].pk}.pdf", samples[0].station
    )
