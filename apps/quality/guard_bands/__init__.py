"""Verdicts that allow for uncertainty, where a project agrees on that."""
