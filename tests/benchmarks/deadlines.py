"""One ETV with deadlines and fixed gates: 1 s of `solve` beside 10 s of PyVRP, each on one core.

With a fixed gate and no reused slot, a day is a travelling salesman problem with time windows.
PyVRP's windows are hard, so the days are ones that can be done with no task late.
"""

from dataclasses import replace

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from etvsched.model.scenario import Rules, Scenario
from etvsched.simulation.synthetic.tasks import generate_tasks
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.benchmarks.measure import show
from tests.support import ETV, XINZHENG, to_problem, to_schedule, with_fixed_gates

OUR_SECONDS, PEER_SECONDS = 1, 10
SIZES = 100, 300, 1000
RATE = 30  # tasks an hour
TICKS = 100  # in a second; PyVRP's times are whole numbers


def day(size, released, seed=1):
    """Without release times all tasks are there at the start, and every move counts."""
    tasks = generate_tasks(XINZHENG, size, inbound_share=0.5, rate=RATE, waves=0, seed=seed)
    tasks = tasks if released else tuple(replace(task, release=None) for task in tasks)
    return with_fixed_gates(Scenario(XINZHENG, ETV, tasks, Rules(slot_order="ignore")), seed)


def ticks(seconds):
    return np.round(np.multiply(seconds, TICKS)).astype(np.int64)


def pyvrp_model(problem):
    """A client for each job. The route leaves at time 0 and returns for nothing, so its duration
    is the makespan. Without waiting, only the travel varies, and PyVRP gets that as a distance."""
    assert len(problem.origin) == problem.size and not len(problem.precedence)
    ends, begins = np.append(problem.start, problem.destination), np.append(0, problem.origin)
    travel = ticks(problem.travel[np.ix_(ends, begins)])
    travel[:, 0] = 0
    np.fill_diagonal(travel, 0)
    jobs = zip(problem.duration, problem.release, problem.due - problem.duration, strict=True)
    clients = [
        pyvrp.Client(place, service_duration=duration, tw_early=release, tw_late=latest_start)
        for place, (duration, release, latest_start) in enumerate(ticks(list(jobs)).tolist(), 1)
    ]
    waits = int(problem.release.any())
    etv = pyvrp.VehicleType(start_late=0, unit_distance_cost=1 - waits, unit_duration_cost=waits)
    places = [pyvrp.Location(0, 0) for _ in travel]
    return pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [etv], [travel], [travel])


def by_pyvrp(problem):
    """Its order, and the makespan that it reports. Like ours, it starts from the release order."""
    model = pyvrp_model(problem)
    start = pyvrp.Solution(model, [np.lexsort((problem.due, problem.release)).tolist()])
    best = pyvrp.solve(model, MaxRuntime(PEER_SECONDS), seed=1, initial_solution=start).best
    (route,) = best.routes()
    return [visit.idx for visit in route if visit.is_client()], route.duration() / TICKS


def compare(size, released):
    scenario = day(size, released)
    problem = to_problem(scenario)
    found = solve(problem, Stopping(OUR_SECONDS))
    order, reported = by_pyvrp(problem)
    ours, theirs = to_schedule(scenario, found.solution), to_schedule(scenario, order)
    if not theirs.late_tasks:  # both models time the order alike, up to the rounding
        assert abs(reported - theirs.makespan) <= size / TICKS
    return {
        "tasks": size,
        "release_times": released,
        "objective": ours.objective,
        "proven": found.proof.optimal,
        "late": len(ours.late_tasks),
        "pyvrp_objective": theirs.objective,
        "pyvrp_late": len(theirs.late_tasks),
        "ours_less_pyvrps": ours.objective - theirs.objective,
    }


def main():
    rows = [compare(size, released) for size in SIZES for released in (True, False)]
    formats = dict.fromkeys(("objective", "pyvrp_objective", "ours_less_pyvrps"), ",.1f")
    note = "Our timer scores both orders. The target: the last column is not above 0."
    show(f"{OUR_SECONDS} s of solve beside {PEER_SECONDS} s of PyVRP (s)", rows, formats, note)
