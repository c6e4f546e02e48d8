"""Approved specimens side by side, for a pavement designer. Nothing here is stored."""
