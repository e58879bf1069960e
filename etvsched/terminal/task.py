"""One load to store or to fetch."""

from dataclasses import dataclass
from typing import Literal

from etvsched.terminal.layout import Position

Direction = Literal["inbound", "outbound"]


@dataclass(frozen=True)
class Task:
    id: str
    direction: Direction
    slot: Position
    gates: tuple[str, ...] = ()  # the gates allowed; empty means any
    after: tuple[str, ...] = ()  # ids of tasks that must finish first
    release: float | None = None  # seconds from the start
    due: float | None = None
