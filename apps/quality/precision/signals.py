from django.dispatch import Signal

# These are sent inside the transaction, with `actor`.

# With `sheet`, whose approval made them, and `judged`: the `limits.Judged` pairs of that sheet that are out of limits.
# An approved amendment sends it again. `pair.first.test` and `pair.second.test` then stay the same.
out_of_limits = Signal()
unsatisfactory = Signal()  # with `test`, a `ProficiencyTest` that has just become so
