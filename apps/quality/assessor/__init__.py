"""The page that leads to all the other parts, and the download for an assessor."""
