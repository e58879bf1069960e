"""The `fleet` section: how many ETVs share the rail, and whether they fit on it."""

import math
from itertools import pairwise
from typing import Annotated

from pydantic import PlainValidator, ValidationInfo

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_ETVS
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.base import Section, position_in_rack
from etvsched.inputs.settings.nodes import Node
from etvsched.inputs.values import units
from etvsched.inputs.values.fields import from_text, quantity, whole
from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.rail import TIE_METRES
from etvsched.wording import count

_LONGEST = 1e9  # m


def _to_starts(value: object, info: ValidationInfo) -> tuple[Position, ...] | None:
    if value is None:
        return None
    if not isinstance(value, list) or not 1 <= len(value) <= MAX_ETVS:
        given = f"{len(value):,} of them" if isinstance(value, list) else shown(value)
        raise InputError(
            f"give a list of 1 to {MAX_ETVS} positions, such as [1-1-1, 1-1-60], not {given}"
        )
    mistakes, starts = Mistakes(), []
    for item in value:
        with mistakes.collect():
            starts.append(position_in_rack(item, info))
    mistakes.raise_any()
    return tuple(starts)


def _to_clearance(text: str) -> float:
    return units.parse_quantity(text, units.LENGTH, 1e-3, _LONGEST)


class FleetSection(Section):
    size: Annotated[int | None, whole(1, MAX_ETVS, optional=True)] = None
    clearance: Annotated[float | None, from_text(_to_clearance, optional=True)] = None
    overrun: Annotated[float, quantity(units.LENGTH, 0, _LONGEST)] = 0.0
    starts: Annotated[tuple[Position, ...] | None, PlainValidator(_to_starts)] = None

    @property
    def count(self) -> int:
        return self.size or len(self.starts or ()) or 1

    def build(self, terminal: Terminal, root: Node) -> Fleet | None:
        """None for one ETV."""

        def mistake(key: str, text: str) -> InputError:
            return InputError(f"{root.nearest(('fleet', key)).where}: fleet.{key}{text}")

        size = self.count
        if self.starts and len(self.starts) != size:
            raise mistake(
                "size",
                f" is {size}, but fleet.starts has {count(len(self.starts), 'position')}; "
                "give one for each ETV, or set fleet.starts to null to spread them evenly",
            )
        if size == 1:
            return None
        if self.clearance is None:
            raise mistake(
                "clearance",
                f" is missing; {size} ETVs need it. It is the least distance between the centres "
                "of two neighbours, such as 11.25 m",
            )
        if crowding := _crowding(size, self.clearance, self.overrun, terminal):
            raise mistake("size", f": {crowding}")
        starts = self.starts or _spread(size, terminal.columns)
        if fault := _fault_in(starts, self.clearance, terminal):
            raise mistake("starts", f": {fault}")
        return Fleet(starts, self.clearance, self.overrun)


def _spread(size: int, columns: int) -> tuple[Position, ...]:
    return tuple(Position(1, 1, 1 + n * (columns - 1) // (size - 1)) for n in range(size))


def _crowding(size: int, clearance: float, overrun: float, terminal: Terminal) -> str | None:
    columns_apart = math.ceil((clearance - TIE_METRES) / terminal.slot_width)
    most = 1 + (terminal.columns - 1) // columns_apart
    if size <= most:
        return None
    rail = (terminal.columns - 1) * terminal.slot_width + 2 * overrun
    room = f"on a rail of {rail:g} m"
    if (size - 1) * clearance <= rail + TIE_METRES:
        room = f"on the rail at the start, when each stands at one of {terminal.columns:,} columns"
    return (
        f"{size} ETVs with a fleet.clearance of {clearance:g} m do not fit {room}; "
        f"lower fleet.size to {most}, or lower fleet.clearance"
    )


def _fault_in(starts: tuple[Position, ...], clearance: float, terminal: Terminal) -> str | None:
    for etv, (left, right) in enumerate(pairwise(starts), 1):
        apart = (right.column - left.column) * terminal.slot_width
        pair = f"ETV {etv} at {left} and ETV {etv + 1} at {right}"
        if apart < 0:
            return f"{pair} are out of order; list the starts by rising column"
        if apart < clearance - TIE_METRES:
            return (
                f"{pair} are too close: {apart:g} m apart, and fleet.clearance is {clearance:g} m"
            )
    return None
