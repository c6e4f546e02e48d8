"""The history of every write, chained by hashes, and doing a request only once."""
