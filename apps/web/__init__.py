"""The plumbing of pages, forms and the API, and the grid's keyboard."""
