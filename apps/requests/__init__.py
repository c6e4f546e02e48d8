"""Requests for tests: who asked for what, who goes to do it, and how far it has come."""
