"""`dabc` beside `fdabc` on the physical cycle: the mean gap, and the time for equal evaluations."""

import time
from functools import partial
from statistics import fmean

from etvsched.inputs.config import load_config
from etvsched.model.scenario import Scenario
from etvsched.simulation.synthetic.tasks import generate_tasks
from etvsched.solvers.choice import solver_for
from etvsched.solvers.stopping import Stopping
from etvsched.swarm_settings import SwarmSettings
from tests.benchmarks.measure import show
from tests.support import ETV, ROOT, XINZHENG, random_day, with_fixed_gates
from tests.swarm.running import search, warm_up

DAYS, RUNS = range(101, 106), 2  # none of these days served to design the moves
SOLVE_SECONDS = 3


def days(make, fixed_gates):
    return [with_fixed_gates(make(seed), seed) if fixed_gates else make(seed) for seed in DAYS]


def timed_day(seed):
    return Scenario(XINZHENG, ETV, generate_tasks(XINZHENG, 60, 0.5, 38, 1, seed))


def compare(name, scenarios, evaluations, target, runs=RUNS):
    gaps, seconds = {"dabc": [], "fdabc": [], "solve": []}, {"dabc": 0.0, "fdabc": 0.0}
    for number, scenario in enumerate(scenarios):
        solver = solver_for(scenario)
        solved, keys = solver.solve(Stopping(SOLVE_SECONDS)), solver.random_keys()
        bound = solved.proof.lower_bound
        gaps["solve"].append(solved.objective / bound - 1)
        for seed in range(number * runs, (number + 1) * runs):
            for algorithm in seconds:  # in turns, so that a busy moment hits both alike
                warm_up(keys, algorithm)
                started = time.process_time()
                found = search(keys, algorithm, SwarmSettings(evaluations=evaluations), seed)
                seconds[algorithm] += time.process_time() - started
                gaps[algorithm].append(solver.decode(found.x).objective / bound - 1)
    return {
        "days": name,
        "evaluations": evaluations,
        "target %": target,
        **{f"{algorithm} %": 100 * fmean(own) for algorithm, own in gaps.items()},
        "time": seconds["dabc"] / seconds["fdabc"],
    }


def main():
    kinds = [
        ("60 tasks", partial(random_day, 60), 300_000, 0.3),
        ("300 tasks", partial(random_day, 300), 3_000_000, 0.7),
        ("60 with times", timed_day, 300_000, None),
    ]
    rows = [
        compare(f"{name}, {gates} gates", days(make, gates == "fixed"), evaluations, target)
        for name, make, evaluations, target in kinds
        for gates in ("free", "fixed")
    ]
    fleet = load_config(ROOT / "configs/fleet.yaml").subject
    rows.append(compare("fleet.yaml", [fleet], 300_000, 5.0, runs=len(DAYS) * RUNS))
    formats = dict.fromkeys(("dabc %", "fdabc %", "solve %", "time"), ".2f") | {"target %": ".1f"}
    note = "Time is dabc's CPU time over fdabc's. The target: at most 2."
    show("The mean gap to the lower bound", rows, formats | {"evaluations": ","}, note)
