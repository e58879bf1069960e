"""All that was decided about the tasks. With the scenario, it fixes every time of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position


@dataclass(frozen=True)
class Route:
    """The tasks by the start of their loading, and the decisions on each. Times are in seconds.

    Each sequence but `motions` has an entry for every id, or is empty where nothing is said.
    """

    ids: Sequence[str] = ()
    gates: Sequence[str] = ()
    departures: Sequence[float] = ()  # in a simulation, when each task was decided
    slots: Sequence[Position] = ()  # with stock
    # With a fleet, where the order alone does not fix the times
    etvs: Sequence[int] = ()
    load_starts: Sequence[float] = ()
    unload_starts: Sequence[float] = ()
    motions: Sequence[Motion] = ()

    def in_slots_of(self, other: "Route") -> "Route":
        """This route, with the slots that the same tasks have in another."""
        slot_of = dict(zip(other.ids, other.slots, strict=True))
        return replace(self, slots=[slot_of[task_id] for task_id in self.ids])
