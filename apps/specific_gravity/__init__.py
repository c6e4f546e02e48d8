"""AASHTO T 100: specific gravity of soil grains, by pycnometer."""
