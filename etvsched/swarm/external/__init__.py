"""Algorithms and benchmark suites from outside the paper: a user's own, and other libraries'."""
