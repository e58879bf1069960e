"""The benchmark functions: a file for each, and an entry in `table.FUNCTIONS`."""
