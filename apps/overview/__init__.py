"""The home page, notices, search and a project's progress."""
