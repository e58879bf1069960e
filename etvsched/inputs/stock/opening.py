"""The stock table: what the rack holds at second 0."""

from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.known_terminal import KnownTerminal, line_of, number_style
from etvsched.inputs.values.names import check_name
from etvsched.model.layout import Position


class OpeningStock(NamedTuple):
    loads: dict[str, Position]
    places: dict[str, str]  # the file and line of each load, for messages
    warnings: tuple[str, ...]


def read_opening(table: Table, known: KnownTerminal, options: TableSection) -> OpeningStock:
    mistakes, style = Mistakes(), number_style(table, options)
    mistakes.add(*table.mistakes)
    opening = OpeningStock({}, {}, table.warnings)
    holder: dict[Position, str] = {}
    for where, cells in table.records:
        with mistakes.collect(where):
            if "load" not in cells:
                raise InputError("there is no load; give its id, or drop the row of an empty slot")
            load = check_name(str(cells["load"]))
            if load in opening.places:
                raise InputError(
                    f"the load {shown(load)} is repeated "
                    f"(first on {line_of(opening.places[load])}); it can be in one slot only"
                )
            opening.places[load] = where
            slot, _ = known.slot_in(cells, style)
            known.check_slot(slot, f"the load {shown(load)}")
            if (other := holder.setdefault(slot, load)) != load:
                raise InputError(
                    f"the loads {shown(other)} ({line_of(opening.places[other])}) and "
                    f"{shown(load)} are both in slot {slot}; a slot holds one load"
                )
            opening.loads[load] = slot
    mistakes.raise_any()
    return opening
