from django.dispatch import Signal

# These are sent inside the transaction, with `equipment` and `actor`.
calibrations_changed = Signal()  # a calibration or check was recorded or withdrawn
entry_changed = Signal()  # its entry in the register was edited

recorded = Signal()  # `actor` recorded `calibration`, and no import did; sent inside the transaction
withdrawn = Signal()  # `calibration` was withdrawn; sent inside the transaction

# These are sent before a change, which a receiver may refuse by raising.
renaming = Signal()  # the code or the category of `equipment`
withdrawing = Signal()  # `calibration`

test_count_requested = Signal()  # its one receiver returns how many tests used `equipment` from `first` to `last`
