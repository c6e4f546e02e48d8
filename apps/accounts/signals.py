from django.dispatch import Signal

# `actor` changed the laboratory's limits for the kinds in `slugs`. Sent inside the transaction.
tolerances_changed = Signal()
