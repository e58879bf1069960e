"""A shift as it unfolds: whenever the vehicle is free, a policy picks from what is known."""

import time
from dataclasses import dataclass

import numpy as np

from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, time_schedule
from etvsched.simulation.outlook import Outlook, known_times
from etvsched.simulation.policies import Policy
from etvsched.solvers.sequencing.formulation import to_problem


@dataclass(frozen=True)
class Replay:
    schedule: Schedule
    decision_seconds: list[float]  # of the computer; the simulated clock stands still meanwhile


def replay(scenario: Scenario, policy: Policy, notice: float = 0.0) -> Replay:
    shift = to_problem(scenario)
    known = known_times(shift, notice)
    waiting = np.argsort(shift.release, kind="stable")
    here, now = shift.start, 0.0
    order, gates, departures, decision_seconds = [], [], [], []
    while len(waiting):
        now = max(now, float(known[waiting].min()))
        started = time.perf_counter()
        job, choice = policy(Outlook.of(shift, waiting[known[waiting] <= now], here, now))
        decision_seconds.append(time.perf_counter() - started)

        order.append(job)
        gates.append(scenario.gate_choices(scenario.tasks[job])[choice])
        departures.append(now)
        mode = shift.first_mode[job] + choice
        arrival = now + shift.travel[here, shift.origin[mode]]
        now = float(max(arrival, shift.release[job]) + shift.duration[mode])
        here, waiting = int(shift.destination[mode]), waiting[waiting != job]
    return Replay(time_schedule(scenario, order, gates, departures), decision_seconds)
