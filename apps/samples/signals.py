from django.dispatch import Signal

# Something that reports print about `samples` (a queryset) was changed by `actor`. Sent inside the transaction.
details_changed = Signal()
