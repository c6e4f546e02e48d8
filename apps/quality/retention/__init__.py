"""Where samples are kept, until when, and their disposal or return."""
