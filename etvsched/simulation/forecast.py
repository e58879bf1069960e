"""What the ETVs of a disturbed fleet can expect of one another.

The timetable knows the true end of an operation from the moment at which it is entered. Here
that end counts only once it has come, and until then planned times stand in for it.
"""

from typing import NamedTuple

from etvsched.model.layout import Position
from etvsched.model.outages import Parking
from etvsched.model.rail import Rail
from etvsched.model.scenario import Scenario
from etvsched.model.timing.gates import Gates
from etvsched.model.timing.timetable import Operation


class _Stop(NamedTuple):
    """An operation or a repair. Its true times may be read only once they have come."""

    position: Position
    true_start: float
    true_end: float
    start: float  # as expected when it was entered
    seconds: float  # as planned, or the mean
    gate: str | None = None  # of a visit
    unloads: str | None = None  # the task's id
    is_repair: bool = False

    def end(self, now: float) -> float:
        """As expected now. An exponential repair has its mean left, however long it has lasted."""
        if self.is_repair:
            return now + self.seconds
        start = self.true_start if self.true_start <= now else max(self.start, now)
        return max(start + self.seconds, now)


class Forecast:
    """Times are seconds from the start of the day, and ETVs count from 1."""

    def __init__(self, planned: Scenario, mean_repair: float) -> None:
        self._planned, self._rail, self._mean_repair = planned, Rail.of(planned), mean_repair
        self._stops: dict[int, _Stop] = {}  # by ETV, those that have not ended
        self._gates = Gates(planned, planned.state)  # with the visits that have
        self._now = planned.state.time

    def advance_to(self, now: float) -> None:
        self._now = now
        for etv, stop in list(self._stops.items()):
            if stop.true_end <= now:
                del self._stops[etv]
                if stop.gate:
                    self._gates.enter(stop.gate, stop.true_start, stop.true_end)

    def note_operation(
        self, operation: Operation, unloads: bool, start: float, seconds: float
    ) -> None:
        """An ETV sets off. Alone on the rail, it would expect this `start` and these `seconds`."""
        (etv, gate), position = operation.assignment, operation.approach.position
        for other, stop in self._stops.items():
            if overlap := self._rail.overlap(etv, position, other, stop.position):
                start = max(
                    start, stop.end(self._now) + self._planned.vehicle.horizontal.time(overlap)
                )
        visited = gate if self._planned.loads_at_gate(operation.task) != unloads else None
        unloaded = operation.task.id if unloads else None
        times = operation.start, operation.end, start, seconds
        self._stops[etv] = _Stop(position, *times, visited, unloaded)
        self.advance_to(self._now)  # it may take no time

    def note_breakdown(self, breakdown: Parking) -> None:
        etv, position, begin, end = breakdown
        self._stops[etv] = _Stop(position, begin, end, begin, self._mean_repair, is_repair=True)

    def free(self, etv: int) -> float:
        """When the ETV is expected to end its operation or its repair."""
        return self._stops[etv].end(self._now) if etv in self._stops else self._now

    def finish(self, task_id: str, true_finish: float) -> float:
        """Of a task whose unloading is entered. It does not move until that has ended."""
        for stop in self._stops.values():
            if stop.unloads == task_id:
                return stop.start + stop.seconds
        return true_finish

    def gate_ready(self, gate: str, start: float, seconds: float) -> float | None:
        """As `Gates.earliest`; None if no visit is under way there, so that the truth is known."""
        ends = [stop.start + stop.seconds for stop in self._stops.values() if stop.gate == gate]
        if not ends:
            return None
        frees = self._gates.frees.get(gate)
        if frees is not None:
            for end in sorted(ends):
                frees = self._gates.after_visit(gate, frees, end)
            start = max(start, self._gates.full_until(gate, frees))
        return self._gates.earliest(gate, start, seconds)

    @property
    def frees(self) -> dict[str, tuple[float, ...]]:
        """As `State.gates`, with the visits that are under way."""
        frees = self._gates.frees
        for stop in sorted(self._stops.values(), key=lambda stop: stop.end(self._now)):
            if stop.gate in frees:
                end = stop.end(self._now)
                frees[stop.gate] = self._gates.after_visit(stop.gate, frees[stop.gate], end)
        return frees
