class ConflictError(Exception):
    """The request is well formed, but the record's state rules it out. The message says why."""

    code = "conflict"


class StaleError(ConflictError):
    """The record changed after the sender last saw it."""

    code = "stale"
