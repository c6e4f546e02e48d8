"""AASHTO T 27 and T 88: particle sizes, by sieves and hydrometer."""
