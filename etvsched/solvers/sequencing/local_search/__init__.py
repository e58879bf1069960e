"""Construction heuristics and simulated annealing.

A *tour* is an order of the n jobs with the depot, job n, at both ends: (n + 2,).
"""
