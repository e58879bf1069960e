"""The search for several ETVs on one rail. `solve.py` gives the outline (docs/solver.md)."""
