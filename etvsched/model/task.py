"""One load to store or to fetch."""

from dataclasses import dataclass
from typing import Literal

from etvsched.model.layout import Position

Direction = Literal["inbound", "outbound"]


@dataclass(frozen=True)
class Task:
    """An inbound task (a store) goes from an entrance to a slot, an outbound one to an exit."""

    id: str
    direction: Direction
    slot: Position  # with stock, it may be `OPEN`
    gates: tuple[str, ...] = ()  # the gates allowed; empty means any
    after: tuple[str, ...] = ()  # ids of tasks that must finish first
    release: float | None = None  # seconds from the start
    due: float | None = None
    etvs: tuple[int, ...] = ()  # those of a fleet that may do it; empty means any
    load: str | None = None  # with stock: the container's id
    zone: str | None = None  # with stock: the zone that a store needs
    handling_time: float | None = None  # s, for one loading or unloading; None for the ETV's
    priority: float = 1.0  # the factor on its tardiness in the objective
    unloading_time: float | None = None  # s, in a disturbed run, where it differs from the loading
