"""All that was decided about the tasks. With the scenario, it fixes every time of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.outages import Parking

_BY_TASK = "ids", "gates", "departures", "slots", "etvs", "load_starts", "unload_starts"


@dataclass(frozen=True)
class Route:
    """The tasks by the start of their loading, and the decisions on each. Times are in seconds.

    Each sequence up to `unload_starts` has an entry for every id, or is empty if nothing is said.
    """

    ids: Sequence[str] = ()
    gates: Sequence[str] = ()
    departures: Sequence[float] = ()  # in a simulation, when each task was decided
    slots: Sequence[Position] = ()  # with stock
    # With a fleet, outages or replanning, where the order alone does not fix the times
    etvs: Sequence[int] = ()
    load_starts: Sequence[float] = ()
    unload_starts: Sequence[float] = ()
    motions: Sequence[Motion] = ()
    parkings: Sequence[Parking] = ()  # the ETVs' outages that begin before the work ends
    # After replanning: the moment of it, and the tasks that had begun by then
    now: float | None = None
    begun: Sequence[str] = ()

    def only(self, places: Sequence[int]) -> "Route":
        """The tasks at these places of the route, in this order, with no motions or parkings."""
        columns = {name: getattr(self, name) for name in _BY_TASK}
        picked: dict[str, Any] = {n: [c[p] for p in places] for n, c in columns.items() if c}
        return Route(**picked)
