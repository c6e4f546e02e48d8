"""Who may make and approve each test, on what evidence, and until when."""
