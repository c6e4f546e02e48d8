"""The stretch summary: one paper on all the layers of a work item between two chainages."""
