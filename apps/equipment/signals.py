from django.dispatch import Signal

# A calibration or check of `equipment` was recorded or withdrawn by `actor`. Sent inside the transaction.
calibrations_changed = Signal()
# The register's entry for `equipment` was edited. Sent likewise.
entry_changed = Signal()
