"""Getting issued reports to the client: by link, by mail or by hand, and telling them when one is replaced."""
