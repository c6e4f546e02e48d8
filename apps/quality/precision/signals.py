from django.dispatch import Signal

# These are sent inside the transaction, with `actor`.

# With `kind`, and `judged`: its `limits.Judged` pairs that an approval or a new limit has put out of limits.
# An approved amendment sends it again. `pair.first.test` and `pair.second.test` then stay the same.
out_of_limits = Signal()
unsatisfactory = Signal()  # with `test`, a `ProficiencyTest` that has just become so
