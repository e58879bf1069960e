"""The truth for small scenarios, from the plain schedule timer alone."""

from itertools import permutations, product

from tests.support import gate_choices, time_schedule


def is_legal(pairs, order):
    place = {job: step for step, job in enumerate(order)}
    return all(place[earlier] < place[later] for earlier, later in pairs)


def best_over_gates(scenario, order):
    choices = [gate_choices(scenario, scenario.tasks[job]) for job in order]
    return min(time_schedule(scenario, order, gates).objective for gates in product(*choices))


def best_over_everything(scenario):
    orders = permutations(range(len(scenario.tasks)))
    return min(
        best_over_gates(scenario, order) for order in orders if is_legal(scenario.precedence, order)
    )


def plain_cost(problem, order):
    """Of a problem whose jobs have one mode each. Infinite if a hard deadline is missed."""
    here, clock, tardiness = problem.start, 0.0, 0.0
    for job in order:
        clock = max(clock + problem.travel[here, problem.origin[job]], problem.release[job])
        clock += problem.duration[job]
        tardiness += max(0.0, clock - problem.due[job])
        here = problem.destination[job]
    clock += problem.closing[here]
    tardiness += max(0.0, clock - problem.closing_due)
    if problem.hard_deadlines and tardiness:
        return float("inf")
    return clock + problem.lateness_weight * tardiness


def best_over_orders(problem):
    pairs = problem.precedence.tolist()
    orders = permutations(range(problem.size))
    return min(plain_cost(problem, order) for order in orders if is_legal(pairs, order))
