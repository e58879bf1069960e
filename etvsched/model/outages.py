"""Times at which a gate or an ETV cannot be used, in seconds from the start of the day."""

from dataclasses import dataclass
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.model.layout import Position, Terminal
from etvsched.wording import some

# The end of an outage that has none. It is finite, so that a search can tell how much of a plan
# is stranded behind it, and it lies far beyond any time that a user may give.
FOREVER = 1e10


class StrandedError(InputError):
    """A route leaves a task behind an outage that has no end. Another route may not."""

    task_id: str
    causes: "list[GateOutage | EtvOutage]"
    unfinished: tuple[str, ...] = ()  # all such tasks, where a simulation has run to its end


class GateOutage(NamedTuple):
    """No loading or unloading at the gate overlaps it."""

    gate: str
    begin: float
    end: float = FOREVER


class EtvOutage(NamedTuple):
    """The ETV stands empty at `at` throughout, and the others keep their clearance from it."""

    etv: int
    begin: float
    end: float = FOREVER
    at: Position | None = None  # None for a lone ETV that stays where its last task ended


class Parking(NamedTuple):
    """An ETV's outage, or its breakdown, as a schedule keeps it."""

    etv: int
    position: Position
    begin: float
    end: float


@dataclass(frozen=True)
class Outages:
    """Those of one ETV do not overlap, and leave it the time to get from one to the next."""

    gates: tuple[GateOutage, ...] = ()
    etvs: tuple[EtvOutage, ...] = ()
    breakdowns: tuple[Parking, ...] = ()  # those of a simulated run, once it is over

    @property
    def all(self) -> list[GateOutage | EtvOutage]:
        return [*self.etvs, *self.gates]

    def __bool__(self) -> bool:
        return bool(self.gates or self.etvs)

    def stranded(
        self, task_id: str, etv: int | None = None, gate: str | None = None
    ) -> StrandedError:
        """The error for a task that was not done before an outage without an end."""
        own = [each for each in self.etvs if each.etv == etv and each.end >= FOREVER]
        closed = [each for each in self.gates if each.gate == gate and each.end >= FOREVER]
        causes = own + closed or [each for each in self.all if each.end >= FOREVER]
        error = StrandedError(
            f"task {task_id!r} is not done in time for {without_end(list(map(name_of, causes)))}"
        )
        error.task_id, error.causes = task_id, causes
        return error


def without_end(names: list[str]) -> str:
    """For a message: the outages of these names, which strand a task, and the remedy."""
    ending = "has no end; give it" if len(names) == 1 else "have no end; give one of them"
    return f"{some(names, 5, ' and ')}, which {ending} a `to`, or take work out of the table"


def name_of(outage: GateOutage | EtvOutage) -> str:
    """For a message: the outage of gate 'C3' from 600 s."""
    what = f"gate {outage.gate!r}" if isinstance(outage, GateOutage) else f"ETV {outage.etv}"
    return f"the outage of {what} from {outage.begin:.10g} s"


def parking_place(at: Position, terminal: Terminal) -> str:
    """For a message: at 1-1-60. An ETV that parks in the overrun is outside the rack's columns."""
    return f"at {at}" if 1 <= at.column <= terminal.columns else "at its end of the rail"
