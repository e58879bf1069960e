"""The best schedule of a few tasks: every order, ETV and gate, timed by the rule on pairs."""

from etvsched.model.rail import assignments_of
from tests.solvers.fleet.samples import start_by_pairs, starting_points


def best_score(scenario):
    """The least objective, and the least total waiting at it."""
    tasks, handling = scenario.tasks, scenario.vehicle.handling_time
    ways = [assignments_of(scenario, task) for task in tasks]
    quickest = [
        min(scenario.move_time(*scenario.ends(task, gate)) for _, gate in ways[job]) + 2 * handling
        for job, task in enumerate(tasks)
    ]
    best = [float("inf"), float("inf")]

    def extend(done, left, carried, finish, cost, waiting):
        free = list({etv: end for etv, _, end in done}.values())
        shared = (sum(free) + sum(quickest[job] for job in left)) / len(free)
        if max(*free, shared) + cost > best[0] + 1e-7:
            return
        if not left and not carried:
            objective = max(finish.values()) + cost
            if objective < best[0] - 1e-7 or waiting < best[1]:
                best[:] = objective, waiting
        for etv, (job, dropoff) in carried.items():
            end = start_by_pairs(scenario, done, etv, dropoff, 0) + handling
            late = 0 if tasks[job].due is None else max(end - tasks[job].due, 0)
            others = {other: load for other, load in carried.items() if other != etv}
            more = cost + scenario.rules.lateness_weight * late
            extend([*done, (etv, dropoff, end)], left, others, finish | {job: end}, more, waiting)
        for job in left:
            parents = [a for a, b in scenario.precedence if b == job]
            if not all(parent in finish for parent in parents):
                continue
            release = tasks[job].release or 0
            ready = max([release, *(finish[parent] for parent in parents)])
            for etv, gate in ways[job]:
                if etv not in carried:
                    pickup, dropoff = scenario.ends(tasks[job], gate)
                    start = start_by_pairs(scenario, done, etv, pickup, ready)
                    if (
                        start < done[-1][2] - handling - 1e-7
                        and len(left) < len(tasks)
                        and len(tasks) > 3
                    ):
                        continue  # another order gives these times; three tasks try those too
                    loaded = [*done, (etv, pickup, start + handling)]
                    now_carried, wait = carried | {etv: (job, dropoff)}, waiting + start - release
                    extend(loaded, left - {job}, now_carried, finish, cost, wait)

    extend(starting_points(scenario), set(range(len(tasks))), {}, {}, 0.0, 0.0)
    return best
