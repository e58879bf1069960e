"""Bee colonies, PSO, and the landscapes they search."""
