"""A simulated laboratory, built through the services."""
