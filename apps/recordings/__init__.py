"""Rigs' files: keeping them, confirming their columns and reducing them into cells."""
