"""A schedule that people have been told, and how a later one differs from it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, NamedTuple

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Step

SAME_TIME = 0.002  # s: a file may hold its times to the millisecond
ROUNDING = 1e-6  # s
BY_LOADING = attrgetter("load_start")


class PlannedTask(NamedTuple):
    """One row of a schedule. Times are seconds from the start of the day."""

    id: str
    etv: int
    gate: str
    slot: Position
    start: float  # from when the ETV was free for it
    sets_off: float  # the latest start of a direct empty move
    load_start: float
    unload_start: float

    @classmethod
    def of(cls, step: Step) -> "PlannedTask":
        times = step.start, step.load_start - step.empty, step.load_start, step.unload_start
        return cls(step.task.id, step.etv, step.gate, step.task.slot, *times)


@dataclass(frozen=True)
class PreviousPlan:
    """The schedule that a replan starts from. Its tasks need not be those of today's table."""

    tasks: tuple[PlannedTask, ...]
    motions: tuple[Motion, ...] | None = None  # a fleet's; None if they are not known
    # If it was itself replanned: the moment of that, and the tasks that had begun by then
    now: float | None = None
    begun: tuple[str, ...] = ()


class Replan(NamedTuple):
    """The request to keep what a plan has begun by `now`, in seconds, and to plan the rest anew."""

    previous: PreviousPlan
    now: float


def begun_tasks(scenario: Scenario, previous: PreviousPlan, now: float) -> list[PlannedTask]:
    """Those set off for before `now`, and all that such a task follows, as the plan lists them.

    A task follows its predecessors, and the earlier tasks on its ETV and, with stock, its slot.
    """
    begun = set(previous.begun if previous.now is not None and previous.now <= now else ())
    followed: set[object] = set()  # ids, ETVs and slots
    for task in sorted(previous.tasks, key=BY_LOADING)[::-1]:
        keys = {task.id, task.etv, task.slot} if scenario.stock else {task.id, task.etv}
        # A plan that was made at this very moment has set off for nothing new.
        sets_off = task.load_start if previous.now == now else max(task.sets_off, 0)
        if task.id in begun or keys & followed or sets_off < now - ROUNDING:
            begun.add(task.id)
            followed |= keys
            if (job := scenario.index_of.get(task.id)) is not None:
                followed.update(scenario.ids[earlier] for earlier in scenario.predecessors[job])
    return [task for task in previous.tasks if task.id in begun]


class Change(NamedTuple):
    """One thing about a task that is not as it was planned. A time is that of the loading."""

    id: str
    change: Literal["new", "cancelled", "etv", "gate", "slot", "time"]
    before: int | str | float | None
    after: int | str | float | None


def changes(
    before: Iterable[PlannedTask], after: Iterable[Step], slot_name: Callable[[Position], str] = str
) -> Iterator[Change]:
    """In the order of the new schedule, with the cancelled tasks last."""
    planned = {task.id: task for task in before}
    for step in after:
        if (old := planned.pop(step.task.id, None)) is None:
            yield Change(step.task.id, "new", None, step.load_start)
            continue
        if old.etv != step.etv:
            yield Change(old.id, "etv", old.etv, step.etv)
        if old.gate != step.gate:
            yield Change(old.id, "gate", old.gate, step.gate)
        if old.slot != step.task.slot:
            yield Change(old.id, "slot", slot_name(old.slot), slot_name(step.task.slot))
        if abs(old.load_start - step.load_start) > SAME_TIME:
            yield Change(old.id, "time", old.load_start, step.load_start)
    for old in planned.values():
        yield Change(old.id, "cancelled", old.load_start, None)
