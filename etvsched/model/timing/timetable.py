"""A schedule while it is being made: one loading or unloading after another."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from etvsched.model.layout import Position
from etvsched.model.outages import FOREVER, Parking
from etvsched.model.rail import Assignment
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.task import Task
from etvsched.model.timing.gates import Gates
from etvsched.model.timing.own_rail import OwnRail
from etvsched.model.timing.reservations import ROUNDING, Precautions, Reservations, TryAgain
from etvsched.model.timing.shared_rail import SharedRail
from etvsched.model.timing.steps import TimedTask, with_steps
from etvsched.model.timing.traffic import Approach

T = TypeVar("T")


class Operation(NamedTuple):
    """The next thing that a task needs, its loading or else its unloading, at its soonest."""

    task: Task
    assignment: Assignment
    approach: Approach
    decided: float  # no ETV moves for it before this
    held: bool = False  # whether a gate or a reservation delayed it in `next_of`

    @property
    def start(self) -> float:
        return self.approach.start

    @property
    def end(self) -> float:
        return self.approach.end


def timed(scenario: Scenario, fill: Callable[["Timetable"], T], horizon: float = -math.inf) -> T:
    """What `fill` makes of a new timetable. It must keep no state between calls.

    If an attempt breaks an outage, the timetable raises `TryAgain`, and `fill` is called anew.
    An outage that begins after the last unloading is ignored. So the first attempt leaves out
    those from `horizon` on, or from the last release if that is later.
    """
    if scenario.outages.etvs:
        releases = (task.release or 0.0 for task in scenario.tasks)
        known = max([scenario.state.time, scenario.state.least_makespan, *releases])
        horizon = max(horizon, math.nextafter(known, math.inf))
    precautions = Precautions(horizon)
    while True:
        try:
            return fill(Timetable(scenario, precautions))
        except TryAgain:
            continue


class Timetable:
    """Each operation starts as soon as those entered before it allow. Times are in seconds.

    Every time of every schedule comes from here: a solver's, a policy's and a user's. Get one
    from `timed`.
    """

    def __init__(self, scenario: Scenario, precautions: Precautions) -> None:
        self._scenario, self._precautions = scenario, precautions
        self._traffic = SharedRail(scenario) if scenario.fleet else OwnRail(scenario)
        self.gates = Gates(scenario, scenario.state)
        self._reservations = Reservations(scenario, self._traffic, precautions)
        self._restricted_gates = scenario.restricted_gates
        self._positions = list(scenario.starts)  # of each ETV's last operation or parking
        self._loadings: dict[str, Operation] = {}
        self._unloadings: dict[str, Operation] = {}
        self.breakdowns: list[Parking] = []

    @property
    def parkings(self) -> list[Parking]:
        """The ETVs' outages that have been entered."""
        return self._reservations.parkings

    def is_loaded(self, task_id: str) -> bool:
        """Whether the task's loading is entered."""
        return task_id in self._loadings

    def finish_of(self, task_id: str) -> float | None:
        """When the task's unloading ends; None until that is entered."""
        unloading = self._unloadings.get(task_id)
        return unloading and unloading.end

    def position_of(self, etv: int) -> Position:
        """The position nearest to where all that is entered leaves an ETV."""
        return Position(*self._positions[etv - 1][:2], self._traffic.column_of(etv))

    def next_of(
        self, task: Task, assignment: Assignment, not_before: float = 0.0, decided: float = 0.0
    ) -> Operation:
        """The task's next operation, for which no ETV moves before it is `decided`.

        It is valid until the next `enter`. The caller sees to the precedence.
        """
        etv, unloads = assignment.etv, task.id in self._loadings
        position = self._scenario.ends(task, assignment.gate)[unloads]
        seconds = self._scenario.handling_time(task, unloads)
        soonest = max(not_before, task.release or 0.0)
        approach, held = self._traffic.approach(etv, position, seconds, soonest, decided), False
        while (self._restricted_gates or self._reservations.pending) and (
            allowed := self.allowed_start(task, assignment, unloads, approach.start)
        ) > approach.start:
            approach, held = self._traffic.approach(etv, position, seconds, allowed, decided), True
        return Operation(task, assignment, approach, decided, held)

    def _soonest_finish(self, task: Task, assignment: Assignment, load_start: float) -> float:
        """When a task that is loaded then would end, if no operation came in between."""
        scenario = self._scenario
        seconds, ends = scenario.handling_time(task), scenario.ends(task, assignment.gate)
        start = load_start + seconds + scenario.move_time(*ends)
        while (allowed := self.allowed_start(task, assignment, True, start)) > start:
            start = allowed
        return start + scenario.handling_time(task, unloads=True)

    def enter(self, operation: Operation) -> Operation:
        """Fix an operation, and return it as entered. Raises InputError if it can never start."""
        task, assignment = operation.task, operation.assignment
        if operation.start >= FOREVER:
            raise self._scenario.outages.stranded(task.id, *assignment)
        if loading := self._loadings.get(task.id):
            self._keep_own_outage(loading, operation)
        if self._reservations.pending and self.advance_to(operation.start):
            return self.enter(self.next_of(task, assignment, operation.start, operation.decided))
        self._traffic.enter(operation.approach)
        self._positions[assignment.etv - 1] = operation.approach.position
        if self._restricted_gates and self._scenario.is_visit(task, loading is not None):
            self.gates.enter(assignment.gate, operation.start, operation.end)
        (self._unloadings if loading else self._loadings)[task.id] = operation
        return operation

    def advance_to(self, time: float) -> bool:
        """Make the reservations that begin by then. Returns whether there were any."""
        parkings = self._reservations.parkings
        known, entered = len(parkings), self._reservations.enter_until(time)
        for parking in parkings[known:]:
            self._positions[parking.etv - 1] = parking.position
            for task_id in self._loadings.keys() - self._unloadings.keys():
                if self._loadings[task_id].assignment.etv == parking.etv:
                    self._put_off(task_id, parking.end)
        return entered

    def break_down(self, etv: int, time: float, seconds: float) -> Parking:
        """An empty ETV stands for so many seconds, once it is at rest. That may delay an outage."""
        begin, position = max(time, self._traffic.at_rest(etv)), self.position_of(etv)
        self._traffic.enter(Approach(etv, position, begin, begin + seconds, handles=False))
        self.breakdowns.append(Parking(etv, position, begin, begin + seconds))
        self._precautions.pad_helps = False  # no new attempt may prepare for it
        return self.breakdowns[-1]

    def schedule(self, decided: dict[str, float] | None = None) -> Schedule:
        """Once every task is unloaded. A simulation says when each task was `decided`."""
        scenario = self._scenario
        self._make_last_reservations()
        tasks = [
            TimedTask(task, assignment, decided[task.id] if decided else 0.0, load.start, *times)
            for task, assignment, load, *_ in sorted(self._loadings.values(), key=_start)
            for unloading in [self._unloadings[task.id]]
            for times in [(unloading.start, unloading.end)]
        ]
        route = Route(
            ids=[each.task.id for each in tasks],
            gates=[each.assignment.gate for each in tasks],
            departures=[each.decided for each in tasks] if decided else (),
            slots=[each.task.slot for each in tasks] if scenario.stock else (),
        )
        if scenario.fleet or scenario.outages or scenario.resumed_at or self.breakdowns:
            route = replace(
                route,
                etvs=[each.assignment.etv for each in tasks],
                load_starts=[each.load_start for each in tasks],
                unload_starts=[each.unload_start for each in tasks],
                motions=self._traffic.motions(),
                parkings=self._reservations.parkings + self.breakdowns,
            )
        return with_steps(scenario, route, tasks)

    def allowed_start(
        self, task: Task, assignment: Assignment, unloads: bool, start: float
    ) -> float:
        """`start`, or a later time if a rule of the terminal forbids that. A new rule goes here."""
        scenario, reservations, (etv, gate) = self._scenario, self._reservations, assignment
        seconds = scenario.handling_time(task, unloads)
        if gate in self._restricted_gates and scenario.is_visit(task, unloads):
            start = self.gates.earliest(gate, start, seconds)
        if not reservations.pending:
            return start
        ends = scenario.ends(task, gate)
        start = reservations.clear_of_others(etv, ends[unloads], start, seconds)
        if unloads:
            return start
        start = max(start, self._precautions.not_before.get(task.id, 0.0))
        start = reservations.after_own(etv, self._positions[etv - 1], ends[0], start)
        if own := reservations.next_own(etv, start):  # no task is interrupted
            finish = self._soonest_finish(task, assignment, start)
            return start if reservations.can_keep(own, ends[1], finish) else own.end
        return start

    def _keep_own_outage(self, loading: Operation, unloading: Operation) -> None:
        """Another ETV may have delayed the unloading since the loading was entered."""
        own = self._reservations.next_own(loading.assignment.etv, loading.start)
        position, finish = unloading.approach.position, unloading.end - ROUNDING
        if own and not self._reservations.can_keep(own, position, finish):
            self._put_off(loading.task.id, own.end)

    def _put_off(self, task_id: str, until: float) -> None:
        self._precautions.not_before[task_id] = until
        raise TryAgain

    def _make_last_reservations(self) -> None:
        state, horizon = self._scenario.state, self._precautions.horizon
        if self._scenario.reservations:
            makespan = max(
                [state.least_makespan, *(each.end for each in self._unloadings.values())]
            )
            outages = (each for each in self._scenario.reservations if each.outage)
            if any(horizon <= each.begin < makespan - ROUNDING for each in outages):
                self._precautions.horizon = makespan
                raise TryAgain
            self.advance_to(makespan - ROUNDING)
        if state.rail:  # a move may outlast the work, and a task's handling may take no time
            self.advance_to(FOREVER)


def _start(operation: Operation) -> float:
    return operation.approach.start
