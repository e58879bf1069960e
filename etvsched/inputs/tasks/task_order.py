"""Checks across tasks: precedence cycles, and orders that are legal but suspect."""

from collections.abc import Iterable, Iterator, Sequence

from etvsched.inputs.cycles import describe_cycle, find_cycles
from etvsched.inputs.mistakes import shown
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.wording import some

_MOST_NAMED = 5


def check_precedence(tasks: Sequence[Task], places: Sequence[str], listed: bool) -> Iterator[str]:
    index_of = {task.id: index for index, task in enumerate(tasks)}
    stated = {(index_of[other], later) for later, task in enumerate(tasks) for other in task.after}
    if not stated:
        return
    by_slot = set(_slot_neighbours(tasks)) if listed else set()
    for cycle in find_cycles(sorted(stated | by_slot)):
        links = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
        blamed = next(later for earlier, later in links if (earlier, later) in stated)
        message = (
            f"{places[blamed]}: after: these tasks wait for one another in a cycle: "
            + describe_cycle([shown(tasks[index].id) for index in cycle])
        )
        if shared := next((link for link in links if link not in stated), None):
            first, second = (tasks[index] for index in shared)
            message += (
                f" ({shown(first.id)} comes before {shown(second.id)} because both use slot "
                f"{first.slot} and model.slot_order is listed)"
            )
        yield message


def check_order_of_loads(scenario: Scenario, places: Sequence[str]) -> Iterator[str]:
    """The cycles that arise once each load must be stored before it is fetched, and so on."""
    tasks = scenario.tasks
    for cycle in find_cycles(scenario.precedence):
        links = zip(cycle, cycle[1:] + cycle[:1], strict=True)
        reasons = [
            f"{shown(first.id)} comes before {shown(second.id)} because "
            + (
                f"both move the load {shown(first.load)}"
                if first.load == second.load
                else f"both use slot {first.slot}"
            )
            for first, second in ((tasks[a], tasks[b]) for a, b in links)
            if first.id not in second.after
        ]
        yield (
            f"{places[cycle[0]]}: these tasks wait for one another in a cycle: "
            f"{describe_cycle([shown(tasks[index].id) for index in cycle])} "
            f"({some(reasons, _MOST_NAMED, '; ')})"
        )


def order_warnings(tasks: Sequence[Task], by_slot: bool) -> list[str]:
    repeats = [
        f"tasks {shown(first.id)} and {shown(second.id)} are two "
        f"{'stores' if first.direction == 'inbound' else 'retrievals'} "
        f"in a row on slot {first.slot}"
        for first, second in ((tasks[a], tasks[b]) for a, b in _slot_neighbours(tasks))
        if by_slot and first.direction == second.direction
    ]
    warnings = repeats[:_MOST_NAMED]
    if len(repeats) > _MOST_NAMED:
        warnings.append(f"{len(repeats) - _MOST_NAMED:,} more pairs of tasks do the same on a slot")
    always_late = [
        shown(t.id) for t in tasks if t.due is not None and (t.due <= 0 or t.due < (t.release or 0))
    ]
    if always_late:
        warnings.append(
            f"due before the release or the start, and so sure to be late: {some(always_late)}"
            '; if a value such as 0 means no deadline, set table.empty: {due: ["0"]}'
        )
    return warnings


def falling_times(
    tasks: Sequence[Task], by_slot: bool, slot_order: str, is_sorted: bool
) -> list[str]:
    """A warning if the table's order binds two tasks, and their times say the opposite."""
    last: dict[object, Task] = {}
    pairs: dict[str, None] = {}
    for task in tasks:
        # With stock, stores and retrievals alternate anyway; the table orders each kind.
        kind = None if by_slot else task.direction
        for shared in (task.load, slot_order == "listed" and task.slot != OPEN and task.slot):
            if shared:
                if (before := last.get((shared, kind))) and _is_later(before, task):
                    pairs[f"{shown(before.id)} before {shown(task.id)}"] = None
                last[shared, kind] = task
    remedy = (
        "give each a release" if is_sorted else "if the newest come first, set table.order: time"
    )
    warning = (
        "tasks on one slot or load keep the table's order, but their times run the other way: "
        f"{some(list(pairs), 3)}; {remedy}"
    )
    return [warning] if pairs else []


def about_order(warnings: Iterable[str]) -> list[str]:
    """Those of `falling_times`. They explain an order that is refused."""
    return [text for text in warnings if "table.order" in text]


def _is_later(first: Task, second: Task) -> bool:
    if first.release is not None and second.release is not None:
        return first.release > second.release
    if second.due is None or (first.release is None and first.direction != second.direction):
        return False
    return (first.release or first.due or 0) > second.due


def _slot_neighbours(tasks: Sequence[Task]) -> Iterator[tuple[int, int]]:
    """As `Scenario.slot_neighbours`, for tasks that are not yet fit to make a scenario."""
    last_on: dict[Position, int] = {}
    for index, task in enumerate(tasks):
        if task.slot in last_on and task.slot != OPEN:  # also the slot that could not be read
            yield last_on[task.slot], index
        last_on[task.slot] = index
