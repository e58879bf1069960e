"""The solver for one vehicle, which sees only jobs, their modes and a travel matrix."""
