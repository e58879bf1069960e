"""The plain timer of a fleet: from each task's ETV and gate, and an order, to all times."""

from collections import deque
from collections.abc import Iterable, Sequence

from etvsched.model.rail import Way
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.timing.timetable import Operation, Timetable


class Timer:
    """Enters operations in the order of their starts. A job is a task's index in the table."""

    def __init__(self, scenario: Scenario, ways: Sequence[Way]) -> None:
        self._scenario, self._ways = scenario, ways
        self.timetable, self._clock = Timetable(scenario), 0.0
        self.parents: list[list[str]] = [[] for _ in scenario.tasks]
        for earlier, later in scenario.precedence:
            self.parents[later].append(scenario.ids[earlier])

    def next_of(self, job: int, not_before: float = 0.0) -> Operation | None:
        """None while a task that it must follow is unfinished."""
        for parent in self.parents[job]:
            if (finish := self.timetable.finish_of(parent)) is None:
                return None
            not_before = max(not_before, finish)
        task = self._scenario.tasks[job]
        return self.timetable.next_of(task, self._ways[job], max(not_before, self._clock))

    def enter(self, operation: Operation) -> None:
        self.timetable.enter(operation)
        self._clock = operation.start


def time_operations(scenario: Scenario, ways: Sequence[Way], jobs: Iterable[int]) -> Route:
    """`jobs` names each job twice, for its load and its unload, in the order of their starts."""
    timer = Timer(scenario, ways)
    for job in jobs:
        operation = timer.next_of(job)
        assert operation, "a search keeps the precedence"
        timer.enter(operation)
    return timer.timetable.route()


def time_earliest_first(
    scenario: Scenario, ways: Sequence[Way], order: Iterable[int]
) -> Route | None:
    """Each ETV keeps to `order`, and the operation that can start first goes first.

    None if the ETVs would wait for one another for ever.
    """
    timer = Timer(scenario, ways)
    queues: list[deque[int]] = [deque() for _ in scenario.starts]
    for job in order:
        queues[ways[job].etv - 1] += job, job
    while any(queues):
        options = [
            operation for queue in queues if queue and (operation := timer.next_of(queue[0]))
        ]
        if not options:
            return None
        first = min(options, key=lambda operation: operation.start)
        timer.enter(first)
        queues[first.way.etv - 1].popleft()
    return timer.timetable.route()
