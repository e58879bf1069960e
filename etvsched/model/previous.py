"""A schedule that people have been told, and how a later one differs from it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.schedule import Step

SAME_TIME = 0.002  # s: a file may hold its times to the millisecond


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


class Change(NamedTuple):
    """One thing about a task that is not as it was planned. A time is that of the loading."""

    id: str
    change: Literal["new", "cancelled", "etv", "gate", "slot", "time"]
    before: int | str | float | None
    after: int | str | float | None


def changes(before: Iterable[PlannedTask], after: Iterable[Step]) -> Iterator[Change]:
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
            yield Change(old.id, "slot", str(old.slot), str(step.task.slot))
        if abs(old.load_start - step.load_start) > SAME_TIME:
            yield Change(old.id, "time", old.load_start, step.load_start)
    for old in planned.values():
        yield Change(old.id, "cancelled", old.load_start, None)
