"""The policies over 20 generated shifts of 500 tasks, at light and at heavy load."""

from statistics import mean

import multiprocess

from etvsched.algorithms import ALGORITHMS, runner_of
from etvsched.experiment.resources import available_cores
from etvsched.model.scenario import Scenario
from etvsched.simulation.policies.choice import PRIORITY_RULES, REPLAN, PolicyChoice
from etvsched.simulation.simulate import simulate
from etvsched.simulation.synthetic.tasks import generate_tasks
from etvsched.solvers.choice import solver_for
from etvsched.swarm_settings import SwarmSettings
from tests.benchmarks.measure import show
from tests.support import ETV, XINZHENG

POLICIES = *PRIORITY_RULES, REPLAN, *ALGORITHMS
RATES = {"light": 25, "heavy": 42}  # tasks an hour; well planned, the ETV can do about 48
SHIFTS, SIZE, WAVES = 20, 500, 4


def play(policy, rate, seed):
    shift = Scenario(XINZHENG, ETV, generate_tasks(XINZHENG, SIZE, 0.5, rate, WAVES, seed))
    runner = runner_of(policy) if policy in ALGORITHMS else None
    played = simulate(solver_for(shift), PolicyChoice(policy, SwarmSettings(), seed, runner), 0.0)
    schedule = played.schedule
    return {
        "objective": schedule.objective,
        "late_tasks": len(schedule.late_tasks),
        "cycle": mean(step.empty + step.loaded + step.handling for step in schedule.steps),
        "slowest_decision": max(played.decision_seconds),
    }


def main():
    for policy in POLICIES:
        play(policy, RATES["heavy"], 0)  # compiles, before the workers are forked
    with multiprocess.Pool(available_cores()) as pool:
        for load, rate in RATES.items():
            rows = []
            for policy in POLICIES:
                shifts = pool.starmap(play, [(policy, rate, n + 1) for n in range(SHIFTS)])
                slowest = max(shift["slowest_decision"] for shift in shifts)
                row = {f"mean_{k}": mean(s[k] for s in shifts) for k in ("objective", "late_tasks")}
                cycles = slowest / mean(shift["cycle"] for shift in shifts)
                rows.append(
                    {"policy": policy, **row, "slowest_decision": slowest, "cycles": cycles}
                )
            formats = {"mean_objective": ",.0f", "mean_late_tasks": ".1f", "cycles": ".4f"}
            show(f"{load.capitalize()} load: {rate} tasks an hour (s)", rows, formats)
