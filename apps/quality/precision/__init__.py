"""The scatter of repeats, control charts and proficiency tests."""
