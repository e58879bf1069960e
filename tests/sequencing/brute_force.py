"""The truth for small scenarios, from the plain schedule timer alone."""

from itertools import permutations, product

from etvsched.terminal.schedule import time_schedule


def is_legal(pairs, order):
    place = {job: step for step, job in enumerate(order)}
    return all(place[earlier] < place[later] for earlier, later in pairs)


def best_over_gates(scenario, order):
    choices = [scenario.gate_choices(scenario.tasks[job]) for job in order]
    return min(time_schedule(scenario, order, gates).objective for gates in product(*choices))


def best_over_everything(scenario):
    orders = permutations(range(len(scenario.tasks)))
    return min(
        best_over_gates(scenario, order) for order in orders if is_legal(scenario.precedence, order)
    )
