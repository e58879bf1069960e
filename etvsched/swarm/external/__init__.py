"""External algorithms (a user's own, and the rivals from libraries) and benchmark suites."""
