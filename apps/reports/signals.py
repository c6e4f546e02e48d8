from django.dispatch import Signal

retired = Signal()  # `report` was replaced or voided by `actor`. Sent inside the transaction.
