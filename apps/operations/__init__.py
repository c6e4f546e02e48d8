"""Backup and restore, verifying, the validation report, health and status."""
