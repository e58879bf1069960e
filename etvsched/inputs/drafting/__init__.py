"""Drafting the `table` settings for an export, for `check` to print. No draft is ever applied."""
