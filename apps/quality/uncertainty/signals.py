from django.dispatch import Signal

withdrawn = Signal()  # `budget`, once in force, was withdrawn; sent inside the transaction
