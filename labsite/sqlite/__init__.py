"""The embedded database's backend: Django's, for connections that are kept."""
