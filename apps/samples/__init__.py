"""Clients, projects, work items, samples and their index properties."""
