"""From a scenario to the arrays of a `Problem`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from etvsched.arrays import Floats, Records
from etvsched.model.rail import TIE_METRES, Assignment, Rail, assignments_of
from etvsched.model.scenario import Scenario
from etvsched.model.state import State
from etvsched.model.task import Task
from etvsched.solvers.penalties import Penalties
from etvsched.solvers.problem import ETV_STATE, MODE, Kinematics, Problem
from etvsched.solvers.rule_formulation import first_frees, gate_ids, rule_arrays


def formulate(scenario: Scenario) -> Problem:
    """Job j is task j. Each task must have its slot."""
    return Formulator(scenario).problem(scenario.tasks, scenario.precedence)


class Formulator:
    """Makes problems on one terminal, and remembers the modes of each kind of task."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._kinematics = scenario, kinematics_of(scenario)
        self._rules, self._gate_ids = rule_arrays(scenario), gate_ids(scenario)
        self._modes: dict[tuple[object, ...], bytes] = {}

    def problem(self, tasks: Sequence[Task], precedence: Sequence[Sequence[int]]) -> Problem:
        """Job j is `tasks[j]`, which has a slot that some ETV can serve."""
        scenario, state = self._scenario, self._scenario.state
        modes = [self._modes_of(task) for task in tasks]
        return Problem(
            kinematics=self._kinematics,
            starts=_starts(scenario, state),
            modes=np.frombuffer(bytearray().join(modes), MODE),
            first_mode=np.cumsum([0, *map(len, modes)]) // MODE.itemsize,
            precedence=np.array(precedence, np.int64).reshape(-1, 2),
            release=np.array([task.release or 0.0 for task in tasks], float),
            due=np.array([np.inf if task.due is None else task.due for task in tasks], float),
            penalties=Penalties.of(scenario.rules.penalties, tasks),
            rules=self._rules,
            now=state.time,
            least_makespan=state.least_makespan,
            mid_shift=bool(state.rail),
        )

    def _modes_of(self, task: Task) -> bytes:
        scenario, handling = self._scenario, self._scenario.handling_time(task)
        limits = task.gates, task.etvs, scenario.lasting_outages(task)
        kind = task.direction, task.slot[1:], handling, limits
        if kind not in self._modes:
            etvs: dict[str, int] = {}
            for etv, gate in assignments_of(scenario, task):
                etvs[gate] = etvs.get(gate, 0) | 1 << etv - 1
            if not etvs:
                raise scenario.outages.stranded(task.id)
            from_gate = scenario.loads_at_gate(task)
            rows = [
                (
                    gate,
                    self._gate_ids[name],
                    from_gate,
                    etvs[name],
                    *origin[1:],
                    *target[1:],
                    handling,
                )
                for gate, name in enumerate(scenario.gates_of_kind(task))
                if name in etvs
                for origin, target in [scenario.ends(task, name)]
            ]
            self._modes[kind] = np.array(rows, MODE).tobytes()
        return self._modes[kind]


def kinematics_of(scenario: Scenario) -> Kinematics:
    """The times of all moves that the rack allows, and the separation times of its ETVs."""
    terminal, vehicle, rail = scenario.terminal, scenario.vehicle, Rail.of(scenario)
    ranks, metres = _differences(rail.size)[:, None], _differences(rail.columns, rail.slot_width)
    overlap = np.abs(ranks) * rail.clearance - np.sign(ranks) * metres
    return Kinematics(
        lift=vehicle.vertical.times(_differences(terminal.layers, terminal.slot_height)),
        drive=vehicle.horizontal.times(metres),
        separation=np.where(overlap > TIE_METRES, vehicle.horizontal.times(overlap), -np.inf),
    )


def from_state(problem: Problem, scenario: Scenario, state: State) -> Problem:
    """A problem on the scenario's terminal, starting from a later state of a simulation."""
    rules = problem.rules
    if rules:
        rules = rules._replace(first_frees=first_frees(scenario, state.gates))
    return replace(problem, starts=_starts(scenario, state), rules=rules, now=state.time)


def _starts(scenario: Scenario, state: State) -> Records:
    rows = [(at.layer, at.column, max(free, state.time)) for at, free in state.etvs]
    starts = np.array(rows, ETV_STATE)
    for etv, rail in enumerate(state.rail):  # between two columns, it counts as at the nearer
        if not rail.reservations:
            apart = abs(rail.x - scenario.x_of(state.etvs[etv].position))
            starts["free"][etv] -= scenario.vehicle.horizontal.time(apart)
    return starts


def assignment_of(scenario: Scenario, task: Task, etv: int, gate: int) -> Assignment:
    """From a problem's numbers of an ETV and a gate back to the scenario's."""
    return Assignment(etv + 1, list(scenario.gates_of_kind(task))[gate])


def _differences(count: int, unit: float = 1.0) -> Floats:
    """0 .. count - 1, and then 1 - count .. -1, so that each stands at its own index; in units."""
    return np.append(np.arange(count), np.arange(1 - count, 0)).astype(float) * unit
