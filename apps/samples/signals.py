from django.dispatch import Signal

# Something that reports print about `samples` (a queryset) was changed by `actor`, as `changes` says by field.
# Sent inside the transaction. A receiver may refuse, by raising ValidationError.
details_changed = Signal()

# `actor` has passed `project` to another client. Sent inside the transaction.
client_changed = Signal()

# Someone may want to cancel `sample`. Each receiver returns why that cannot be done, or "".
cancellation_considered = Signal()

# A project's form is being made. A receiver returns whether the laboratory has any budget of uncertainty.
budgets_sought = Signal()
