"""Registering samples together with their tests."""
