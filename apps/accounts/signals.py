from django.dispatch import Signal

# `actor` changed the laboratory's limits for the kinds in `slugs`. Sent inside the transaction.
tolerances_changed = Signal()

# `actor` has changed which tests `user` may do or approve, with a `reason`. Sent inside the transaction.
authorisations_changed = Signal()

# `station` has just been added. Sent inside the transaction.
station_added = Signal()

# `actor` is moving `subject`, a sample or an item of equipment, from the station `before`, with a `reason`.
# Sent inside the transaction.
moved = Signal()
