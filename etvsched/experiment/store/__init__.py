"""The result folder and its format. With the statistics, this is all that a report reads."""
