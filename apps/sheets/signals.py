from django.dispatch import Signal

# These are sent inside the transaction, with `sheet` and `actor`, so that a report changes with its sheet.
approved = Signal()  # also `language` and `letterhead`, as the approver saw them
voided = Signal()
confirmed = Signal()  # a supervisor said that its result still stands

# These are sent inside the transaction too, with `sheet` alone.
changed = Signal()  # cells were written; also `actor`, who is None for an instrument
submitting = Signal()  # a receiver may refuse, by raising ConflictError
submitted = Signal()  # also `actor`, and `is_first`: it was never submitted before
assigned = Signal()  # also `actor`; a receiver may refuse
amended = Signal()  # also `draft`, the new revision

opened = Signal()  # with `sheets`, which `actor` has just opened; sent inside the transaction
reports_requested = Signal()  # with `sheet`; its one receiver returns `issued.IssuedReports`
calculated = Signal()  # with `sheet` and `readings`, before its outcome is stored; each receiver returns findings
guard_band_requested = Signal()  # with `sheet` and `readings`; its one receiver returns U by each judged result's path
snapshot_requested = Signal()  # with `sheet`; each receiver returns entries for its snapshot
