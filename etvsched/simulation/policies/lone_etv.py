"""A priority rule for a lone ETV with few jobs waiting, where plain Python is faster than arrays.

It makes the decisions of `PriorityPolicy`, to the last digit.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from etvsched.model.scenario import Scenario
from etvsched.model.timing.gates import Gates
from etvsched.simulation.arrivals import Backlog
from etvsched.simulation.dispatchers import Pick
from etvsched.simulation.policies.priority_rules import PriorityPolicy, by_nearness
from etvsched.solvers.problem import Problem
from etvsched.solvers.rule_formulation import gate_ids

_MOST_TIMED = 12  # jobs whose times the rule needs
_MOST_JOBS = 200

# The gate's number and name, whether loading is there, the origin's layer and column, the seconds
# of one handling and of the loaded move
_Mode = tuple[int, str, int, int, int, float, float]


class LoneEtvPolicy:
    """Leaves long backlogs, and jobs near an outage, to the `general` policy. Slots are fixed."""

    def __init__(self, general: PriorityPolicy, scenario: Scenario, problem: Problem) -> None:
        self._general, self._predecessors = general, scenario.predecessors
        self._modes, self._due = _modes_of(problem, (*gate_ids(scenario),)), problem.due.tolist()
        self._lift, self._drive = (times.tolist() for times in problem.kinematics[:2])
        self._full_until = Gates(scenario, scenario.state).full_until
        way = max(self._lift + self._drive)  # to where the ETV parks, at most
        self._outages = [(each.begin - way, each.end) for each in scenario.outages.all]
        self._has_rules = problem.rules is not None
        self._needs_times = general.rule is by_nearness

    def __call__(self, backlog: Backlog, idle: Sequence[int]) -> Pick | None:
        jobs, releases, state = backlog.jobs, backlog.releases, backlog.state
        if len(jobs) > (_MOST_TIMED if self._needs_times else _MOST_JOBS):
            return self._general(backlog, idle)
        self._general.deadline.check()
        free, waiting = max(state.etvs[0].free, state.time), set(jobs)
        origin = free if self._general.own_clock else 0.0
        possible = [job for job in jobs if waiting.isdisjoint(self._predecessors[job])]
        candidates = [job for job in possible if releases[job] <= free] or possible

        def value(job: int) -> float:
            timed = self._needs_times
            load_start = min(self._options(backlog, job, free, origin))[0] if timed else 0.0
            return float(self._general.rule(0.0, load_start, self._due[job] - origin))

        job = min(candidates, key=value) if len(candidates) > 1 else candidates[0]
        options = self._options(backlog, job, free, origin)
        last = max(finish for _, finish, _ in options) if self._outages else 0.0
        if any(begin <= last and state.time < end for begin, end in self._outages):
            return self._general(backlog, idle)
        return Pick(0, job, min(option[1:] for option in options)[1])

    def _options(
        self, backlog: Backlog, job: int, free: float, origin: float
    ) -> list[tuple[float, float, int]]:
        """For each of the job's gates: the start of loading, the finish, and the gate."""
        (_, layer, column), frees = backlog.state.etvs[0].position, backlog.state.gates
        release, options = max(backlog.releases[job] - origin, 0.0), []
        for gate, name, from_gate, from_layer, from_column, handling, move in self._modes[job]:
            travel = max(self._lift[from_layer - layer], self._drive[from_column - column])
            start = max(free - origin + travel, release)
            finish = start + (move + 2 * handling)
            if self._has_rules:
                cleared = self._full_until(name, frees.get(name, ()))
                start = max(start, cleared) if from_gate else start
                unloading = max(start + handling + move, finish - handling)
                finish = (unloading if from_gate else max(unloading, cleared)) + handling
            options.append((start, finish, gate))
        return options


@lru_cache(maxsize=1)  # the runs of a problem follow one another
def _modes_of(problem: Problem, names: tuple[str, ...]) -> list[list[_Mode]]:
    modes = problem.modes
    moves = problem.kinematics.travel(
        modes["to_layer"] - modes["from_layer"], modes["to_column"] - modes["from_column"]
    )
    columns = ["gate", "gate_id", "from_gate", "from_layer", "from_column", "handling"]
    rows = [
        (gate, names[gate_id], *rest, move)
        for (gate, gate_id, *rest), move in zip(
            modes[columns].tolist(), moves.tolist(), strict=True
        )
    ]
    return [rows[first:end] for first, end in pairwise(problem.first_mode.tolist())]
