"""The timer's entry points: from decisions on the tasks to a schedule.

A job is a task's index in the scenario, and `assignments` has an entry for each job.
"""

import operator
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from etvsched.model.rail import Assignment
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.steps import TimedTask, with_steps
from etvsched.model.timing.timetable import Operation, Timetable, timed


def schedule_of(scenario: Scenario, route: Route) -> Schedule:
    """The schedule of a complete route, such as a stored one. It does not check the route."""
    tasks = [scenario.tasks[scenario.index_of[task_id]] for task_id in route.ids]
    if route.slots:  # with stock, or of a begun task whose row has since changed
        pairs = zip(tasks, route.slots, strict=True)
        tasks = [task if task.slot == slot else replace(task, slot=slot) for task, slot in pairs]
    assignments = list(map(Assignment, route.etvs or [1] * len(tasks), route.gates))
    decided = route.departures or [0.0] * len(tasks)
    if route.load_starts or not route.ids:
        handling = (scenario.handling_time(task, unloads=True) for task in tasks)
        finishes = map(operator.add, route.unload_starts, handling)
        times = decided, route.load_starts, route.unload_starts, finishes
        return with_steps(scenario, route, map(TimedTask, tasks, assignments, *times))

    def fill(timetable: Timetable) -> Schedule:
        for task, assignment, moment in zip(tasks, assignments, decided, strict=True):
            timetable.enter(timetable.next_of(task, assignment, decided=moment))
            timetable.enter(timetable.next_of(task, assignment))
        return timetable.schedule(dict(zip(route.ids, route.departures, strict=False)))

    return timed(scenario, fill)


def time_operations(
    scenario: Scenario,
    assignments: Sequence[Assignment],
    jobs: Sequence[int],
    not_before: Sequence[float] = (),
) -> Schedule:
    """`jobs` names each job twice, for its loading and its unloading, in the order of starts.

    `not_before` may hold a time for each of these operations.
    """

    def fill(timetable: Timetable) -> Schedule:
        clock = 0.0
        for job, soonest in zip(jobs, not_before or [0.0] * len(jobs), strict=True):
            moment = max(clock, soonest)
            operation = next_operation(scenario, timetable, job, assignments[job], moment)
            assert operation, "a search keeps the precedence"
            clock = timetable.enter(operation).start
        return timetable.schedule()

    return timed(scenario, fill, max(not_before, default=0.0))


def time_earliest_first(
    scenario: Scenario,
    assignments: Sequence[Assignment],
    order: Sequence[int],
    not_before: Mapping[int, tuple[float, float]] | None = None,
) -> Schedule | None:
    """Each ETV keeps to `order`, and the operation that can start first goes first.

    `not_before` holds back the loading and the unloading of some jobs. None if the ETVs would wait
    for one another for ever.
    """
    soonest = not_before or {}

    def fill(timetable: Timetable) -> Schedule | None:
        queues: list[deque[int]] = [deque() for _ in scenario.starts]
        for job in order:
            queues[assignments[job].etv - 1] += job, job
        clock = 0.0
        while heads := [queue[0] for queue in queues if queue]:
            options = [
                next_operation(scenario, timetable, job, assignments[job], moment)
                for job in heads
                for unloads in [timetable.is_loaded(scenario.ids[job])]
                for moment in [max(clock, soonest.get(job, (0.0, 0.0))[unloads])]
            ]
            first = min(filter(None, options), key=lambda option: option.start, default=None)
            if first is None:
                return None
            clock = timetable.enter(first).start
            queues[first.assignment.etv - 1].popleft()
        return timetable.schedule()

    return timed(scenario, fill)


def next_operation(
    scenario: Scenario,
    timetable: Timetable,
    job: int,
    assignment: Assignment,
    not_before: float = 0.0,
) -> Operation | None:
    """`Timetable.next_of` under the precedence: None while a predecessor is not unloaded."""
    for predecessor in scenario.predecessors[job]:
        if (finish := timetable.finish_of(scenario.ids[predecessor])) is None:
            return None
        not_before = max(not_before, finish)
    return timetable.next_of(scenario.tasks[job], assignment, not_before)
