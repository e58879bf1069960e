"""The tasks of a previous plan that have begun, and what the model makes of their times."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from etvsched.errors import InputError
from etvsched.model.checking.checker import faults
from etvsched.model.checking.stock import clashes
from etvsched.model.outages import Outages
from etvsched.model.previous import BY_LOADING, SAME_TIME, PlannedTask
from etvsched.model.rail import Rail
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.timer import schedule_of
from etvsched.wording import some


def history_of(scenario: Scenario, begun: Sequence[PlannedTask]) -> Schedule:
    """The begun tasks at their own times. Raises InputError if they cannot be this scenario's."""
    if missing := [repr(task.id) for task in begun if task.id not in scenario.index_of]:
        many = len(missing) > 1
        raise InputError(
            f"the task table lacks {some(missing)}, which had begun in the previous schedule; "
            f"put {'them' if many else 'it'} back, since only a task that has not begun can be "
            "cancelled"
        )
    for task in begun:
        _check_way(scenario, task)
    in_order = sorted(begun, key=BY_LOADING)
    # A corrected time may put a retrieval before its store. The rows then know better.
    if _clash(scenario, in_order) and (clash := _clash(scenario, in_order := list(begun))):
        raise InputError(
            f"the begun tasks of the previous schedule do not fit the stock: {clash}; "
            "give the stock as it was at the start of the day"
        )
    return schedule_of(scenario, route_of(in_order))


def route_of(tasks: Sequence[PlannedTask]) -> Route:
    """The tasks in this order, with all their decisions and times."""
    return Route(
        ids=[task.id for task in tasks],
        gates=[task.gate for task in tasks],
        departures=[min(task.start, task.sets_off) for task in tasks],
        slots=[task.slot for task in tasks],
        etvs=[task.etv for task in tasks],
        load_starts=[task.load_start for task in tasks],
        unload_starts=[task.unload_start for task in tasks],
    )


def unexplained(scenario: Scenario, history: Schedule) -> Iterator[str]:
    """Each rule that the begun tasks break, but for those on a fleet's moves and ETVs' outages."""
    past, schedule = lenient(scenario, history)
    outages = Outages(scenario.outages.gates)
    yield from faults(replace(past, fleet=None, resumed_at=past.state, outages=outages), schedule)
    for earlier, later in scenario.precedence:
        first, second = scenario.ids[earlier], scenario.ids[later]
        if second in past.index_of and first not in past.index_of:
            yield f"task {second!r} has begun before task {first!r}, which it must follow"


def lenient(scenario: Scenario, history: Schedule) -> tuple[Scenario, Schedule]:
    """The begun tasks alone, with each operation trimmed at both ends by what rounding explains."""
    route, begun = history.route, set(history.route.ids)
    tasks = [
        replace(
            task,
            after=tuple(earlier for earlier in task.after if earlier in begun),
            handling_time=scenario.handling_time(task) - 2 * SAME_TIME,
        )
        for task in scenario.tasks
        if task.id in begun
    ]
    past = replace(scenario, tasks=tuple(tasks))
    loads = [start + SAME_TIME for start in route.load_starts]
    unloads = [start + SAME_TIME for start in route.unload_starts]
    return past, schedule_of(past, replace(route, load_starts=loads, unload_starts=unloads))


def _check_way(scenario: Scenario, begun: PlannedTask) -> None:
    task, rail = scenario.tasks[scenario.index_of[begun.id]], Rail.of(scenario)
    gate = scenario.gates_of_kind(task).get(begun.gate)
    if gate is None:
        raise InputError(
            f"task {task.id!r} has begun through gate {begun.gate!r}, but the table now makes it "
            f"{task.direction}; give a new task a new id"
        )
    if begun.etv not in rail.etvs or not rail.reaches(begun.etv, gate, begun.slot):
        raise InputError(
            f"task {task.id!r} has begun on ETV {begun.etv}, which cannot serve slot {begun.slot} "
            f"and gate {begun.gate!r} here; the previous schedule is of another fleet"
        )


def _clash(scenario: Scenario, begun: Sequence[PlannedTask]) -> str | None:
    moves = [(scenario.tasks[scenario.index_of[task.id]], task.slot) for task in begun]
    return next(clashes(scenario, moves), None) if scenario.stock else None
