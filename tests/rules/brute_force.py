"""The best objective of a few tasks under all rules, by the manual's formulas alone.

Unlike the solver, it takes an ETV's outage as one more operation, to be put anywhere in the order.
"""

import math

from etvsched.model.rail import assignments_of
from tests.solvers.fleet.samples import start_by_pairs, starting_points


def at_gate(scenario, visits, gate, start, seconds):
    """The first start from `start` on; `visits` has (gate, free) for each earlier one."""
    frees = [free for name, free in visits if name == gate]
    places = scenario.terminal.gate_places.get(gate, 1)
    if gate in scenario.terminal.clearing_times and len(frees) >= places:
        start = max(start, frees[-places])
    closed = [each for each in scenario.outages.gates if each.gate == gate]
    while hit := [o.end for o in closed if start < o.end and start + seconds > o.begin + 1e-9]:
        start = max(hit)
    return start


def penalty(scenario, task, finish):
    if task.due is None:
        return 0.0
    rules = scenario.rules
    late = rules.lateness_weight * task.priority * max(finish - task.due, 0)
    return late + (max(finish - (task.due - rules.safety_margin), 0) if rules.safety_margin else 0)


def best_objective(scenario, done=None, visits=(), finish=None, fixed=(), upper=math.inf):
    """`done`, `visits` and `finish` may hold a past, and `fixed` (ETV, position, begin, end) the
    operations that it has yet to make."""
    tasks, best = scenario.tasks, [upper]
    options = [assignments_of(scenario, task) for task in tasks]

    def extend(done, clock, left, carried, finish, visits, parkings, cost):
        ends = [max(clock, tasks[job].release or 0) for job in left]
        least = sum(penalty(scenario, tasks[job], end) for job, end in zip(left, ends, strict=True))
        if max([0, *finish.values(), *ends]) + cost + least >= best[0]:
            return
        if not left and not carried:
            makespan = max(finish.values())
            if all(begin >= makespan - 1e-9 for _, _, begin, _ in parkings):
                best[0] = makespan + cost
                return
        if parkings:
            (etv, at, begin, end), *later = parkings
            at = at or next(where for own, where, _ in reversed(done) if own == etv)
            if etv not in carried and start_by_pairs(scenario, done, etv, at, 0) <= begin + 1e-7:
                parked = [*done, (etv, at, end)]
                extend(parked, max(clock, begin), left, carried, finish, visits, later, cost)

        def operate(job, etv, gate, unloads, ready):
            task, seconds = tasks[job], scenario.handling_time(tasks[job])
            position = scenario.ends(task, gate)[unloads]
            start, seen = start_by_pairs(scenario, done, etv, position, ready), visits
            if scenario.loads_at_gate(task) != unloads:
                start = at_gate(scenario, visits, gate, start, seconds)
                last = [free for name, free in visits if name == gate][-1:]
                clearing = scenario.terminal.clearing_times.get(gate, 0)
                seen = (*visits, (gate, max([start + seconds, *last]) + clearing))
            if start < clock - 1e-7 or (parkings and start > parkings[0][2]):
                return  # another order has these times
            now, end = [*done, (etv, position, start + seconds)], start + seconds
            if unloads:
                others = {own: load for own, load in carried.items() if own != etv}
                more = cost + penalty(scenario, task, end)
                extend(now, start, left, others, finish | {job: end}, seen, parkings, more)
            else:
                loaded = carried | {etv: (job, gate)}
                extend(now, start, left - {job}, loaded, finish, seen, parkings, cost)

        for etv, (job, gate) in carried.items():
            operate(job, etv, gate, True, 0)
        for job in left:
            if all(earlier in finish for earlier in scenario.predecessors[job]):
                ends = [finish[earlier] for earlier in scenario.predecessors[job]]
                for etv, gate in options[job]:
                    if etv not in carried:
                        operate(job, etv, gate, False, max([tasks[job].release or 0, *ends]))

    outages = [(etv, at, begin, end) for etv, begin, end, at in scenario.outages.etvs]
    parkings, finish = sorted([*outages, *fixed], key=lambda each: each[2]), finish or {}
    past = sum(penalty(scenario, tasks[job], end) for job, end in finish.items())
    left = set(range(len(tasks))) - finish.keys()
    extend(done or starting_points(scenario), 0.0, left, {}, finish, visits, parkings, past)
    return best[0]
