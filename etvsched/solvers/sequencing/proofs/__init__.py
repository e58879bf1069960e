"""Searches that can rule out every other order."""
