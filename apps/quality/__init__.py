"""How good the numbers are, and what an assessor asks to see. Each part is a small app."""
