from django.dispatch import Signal

# Something that reports print about `samples` (a queryset) has changed. Sent inside the transaction.
details_changed = Signal()
