"""Replanning in the middle of a shift: keep what has begun, and give the rest to a solver."""
