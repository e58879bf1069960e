"""The rules on slots and loads."""

from collections.abc import Iterator, Sequence
from itertools import islice

from etvsched.errors import InputError
from etvsched.model.checking.tasks import SECONDS, as_given, planned
from etvsched.model.layout import Position
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.stock import OPEN
from etvsched.model.task import Task

_MOST_NAMED = 10


def check_slots(scenario: Scenario, route: Route) -> None:
    """Raise InputError unless each task of a user's route finds its load, or a slot it may use."""
    tasks = [scenario.tasks[scenario.index_of[task_id]] for task_id in route.ids]
    moves = list(zip(tasks, route.slots, strict=True))
    misplaced = (fault for task, slot in moves if (fault := _misplaced(scenario, task, slot)))
    for faults in (misplaced, clashes(scenario, moves)):
        if found := list(islice(faults, _MOST_NAMED)):
            raise InputError(*found)


def allowed_slots(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """A task uses the slot that its row names, or else a slot of its zone."""
    for step in planned(schedule):
        if fault := _misplaced(scenario, as_given(scenario, step), step.task.slot):
            yield fault


def one_load_in_a_slot(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """With stock, a load is fetched from where it lies, and stored only in an empty slot."""
    if scenario.stock:
        moves = [(as_given(scenario, step), step.task.slot) for step in schedule.steps]
        yield from clashes(scenario, moves)


def one_task_at_a_time(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """With stock, no two tasks on one slot or on one load overlap in time."""
    last: dict[Position | str | None, tuple[str, float]] = {}
    for step in schedule.steps if scenario.stock else ():
        task = step.task
        for shared in task.slot, task.load:
            other, finish = last.get(shared, ("", 0.0))
            if step.load_start < finish - SECONDS and not step.begun:
                name = f"slot {shared}" if shared is task.slot else f"load {shared!r}"
                yield (
                    f"task {task.id!r} starts loading at {step.load_start:.3f} s, but task "
                    f"{other!r} needs {name} until {finish:.3f} s"
                )
            last[shared] = task.id, step.finish


def _misplaced(scenario: Scenario, task: Task, slot: Position) -> str | None:
    """Why the task may not use the slot, if it may not."""
    if slot == task.slot != OPEN:
        return None
    terminal, uses = scenario.terminal, f"task {task.id!r} uses slot {slot}"
    if task.slot != OPEN or not scenario.stock:
        return f"{uses}, but its slot is {task.slot}"
    sides = terminal.rows, terminal.layers, terminal.columns
    if not all(1 <= at <= side for at, side in zip(slot, sides, strict=True)):
        return f"{uses}, which is outside the rack"
    if slot in terminal.entrances.values() or slot in terminal.exits.values():
        return f"{uses}, which is a gate"
    zone = next((name for name, box in scenario.stock.zones.items() if slot in box), None)
    if task.direction == "inbound" and zone != task.zone:
        return f"{uses}, which is in {_named(zone)}, but it needs a slot in {_named(task.zone)}"
    return None


def _named(zone: str | None) -> str:
    return "no zone" if zone is None else f"zone {zone!r}"


def clashes(scenario: Scenario, moves: Sequence[tuple[Task, Position]]) -> Iterator[str]:
    """The first move that misses its load or meets another. What follows it has no meaning."""
    assert scenario.stock
    slot_of = dict(scenario.stock.loads)
    load_in = {slot: load for load, slot in slot_of.items()}
    for task, slot in moves:
        load = task.load
        assert load is not None
        if task.direction == "outbound":
            if slot_of.get(load) != slot:
                where = f"in slot {slot_of[load]}" if load in slot_of else "not in the rack"
                yield f"task {task.id!r} fetches {load!r} from slot {slot}, but it is {where} then"
                return
            del load_in[slot_of.pop(load)]
        elif load in slot_of:
            yield f"task {task.id!r} stores {load!r}, which is still in slot {slot_of[load]}"
            return
        elif slot in load_in:
            yield f"task {task.id!r} stores {load!r} in slot {slot}, which holds {load_in[slot]!r}"
            return
        else:
            slot_of[load], load_in[slot] = slot, load
