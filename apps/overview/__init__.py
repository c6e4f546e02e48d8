"""The home page, the head's month, notices, search and a project's progress."""
