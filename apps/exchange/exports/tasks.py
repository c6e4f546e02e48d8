from datetime import timedelta

from celery import shared_task
from django.utils import timezone, translation

from apps.core import files, jobs
from apps.core.dispatch import WaitingTask
from apps.exchange.exports.bundles import writer_of
from apps.exchange.exports.models import Bundle

_LONG_S = 3 * 3600  # enough for a register of ten years


@shared_task(base=WaitingTask, time_limit=_LONG_S)
def render_bundle(bundle_id: int) -> None:
    pending = Bundle.pending().filter(pk=bundle_id)
    if jobs.claim(pending):
        bundle = Bundle.objects.get(pk=bundle_id)
        name = f"{files.CACHE}/bundle-{bundle_id}"
        with jobs.attempt(pending) as progress, translation.override(bundle.language):
            doubted = list(bundle.doubted_reports().values_list("pk", flat=True)) if bundle.is_to_hand_over else []
            with files.writing(name) as file:
                writer_of(bundle.content)(bundle, file, progress)
            pending.update(file=name, doubted=doubted, progress_pct=100)


def rebuild_lost_bundles() -> None:
    """Have the downloads still on offer built again if their files are gone, as after a restore."""
    on_offer = Bundle.objects.filter(at__gt=timezone.now() - timedelta(seconds=files.CACHED_S)).exclude(file="")
    for pk, name in on_offer.values_list("pk", "file"):
        if not files.path_of(name).exists():
            on_offer.filter(pk=pk).update(file="", **jobs.INITIAL_STATE)
