"""Budgets of uncertainty, and U on reports."""
