"""The replay on the page: its data, and the script that plays it."""
