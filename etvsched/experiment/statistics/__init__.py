"""Summaries and tests of stored trials."""
