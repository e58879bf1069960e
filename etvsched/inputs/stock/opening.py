"""The stock table: what the rack holds at second 0."""

from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.column_kinds import is_placeholder
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.known_terminal import KnownTerminal, line_of, number_style
from etvsched.inputs.values.names import check_name
from etvsched.model.layout import Position
from etvsched.wording import some


class OpeningStock(NamedTuple):
    loads: dict[str, Position]
    places: dict[str, str]  # the file and line of each load, for messages
    warnings: tuple[str, ...]


def read_opening(table: Table, known: KnownTerminal, options: TableSection) -> OpeningStock:
    mistakes, style = Mistakes(), number_style(table, options)
    mistakes.add(*table.mistakes)
    opening = OpeningStock({}, {}, table.warnings)
    holder: dict[Position, str] = {}
    for record in table.records:
        where, cells = record.where, record.cells
        if "load" not in cells:  # a list of all slots has the empty ones too
            continue
        with mistakes.collect(where):
            load = check_name(str(cells["load"]))
            if load in opening.places:
                raise InputError(
                    f"the load {shown(load)} is repeated "
                    f"(first on {line_of(opening.places[load])}); it can be in one slot only"
                    "; if it stands for an empty slot, list it under table.empty"
                )
            opening.places[load] = where
            slot, _ = known.slot_in(record, style)
            known.check_slot(slot, f"the load {shown(load)}")
            if (other := holder.setdefault(slot, load)) != load:
                raise InputError(
                    f"the loads {shown(other)} ({line_of(opening.places[other])}) and "
                    f"{shown(load)} are both in slot {slot}; a slot holds one load"
                )
            opening.loads[load] = slot
    mistakes.raise_any()
    if doubtful := [shown(load) for load in opening.loads if is_placeholder(load)]:
        warning = (
            f"{table.source}: {some(doubtful)} is read as a load; "
            "if it stands for an empty slot, list it under table.empty"
        )
        return opening._replace(warnings=(*opening.warnings, warning))
    return opening
