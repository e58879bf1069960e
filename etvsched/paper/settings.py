"""The settings under which a result is comparable with one that the paper prints."""

# Section 4, by dotted key. Neither the seed nor the number of runs matters, nor `solver.rules`.
_BUDGET = {
    "solver.swarm_size": 200,
    "solver.iterations": 1500,
    "solver.evaluations": None,
    "solver.accept_ties": False,
}
COLONY = {**_BUDGET, "solver.limit": 100}
PSO = {**_BUDGET, "solver.pso.inertia": 0.6, "solver.pso.cognitive": 1.8, "solver.pso.social": 1.8}

# The model that yields the printed times
MODEL = {"cycle": "published", "gates": "nearest", "slot_order": "ignore"}

# `report.contents.printed.digest_of` the terminal, the vehicle and the tasks in etvsched/data
SCENARIO_DIGEST = "4ee3ef57a1170bca"
