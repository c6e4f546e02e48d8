from django.dispatch import Signal

# Someone wants to dispose of or return `samples` (ids). Each receiver returns a dict from the number of a record
# to those of the samples that it may still need.
disposal_considered = Signal()
