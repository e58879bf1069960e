"""Bee colonies and PSO (section 3 of the paper), and the objectives that they minimise."""
