"""All that was decided about the tasks. With the scenario, it fixes every time of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

from etvsched.model.fleet import Motion
from etvsched.model.layout import Position


@dataclass(frozen=True)
class Route:
    """Each sequence but `motions` has an entry for every id, or is empty where nothing is said."""

    ids: Sequence[str] = ()
    gates: Sequence[str] = ()
    departures: Sequence[float] = ()  # in a replay, when each task was decided
    slots: Sequence[Position] = ()  # with stock
    # With a fleet
    etvs: Sequence[int] = ()
    load_starts: Sequence[float] = ()
    unload_starts: Sequence[float] = ()
    motions: Sequence[Motion] = ()
