"""The terminal that table rows are checked against, and the reading of a row's slot."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_RACK_SIDE
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.column_kinds import is_placeholder
from etvsched.inputs.tables.table import Origin, Record, Table
from etvsched.inputs.values.numerals import (
    NumberStyle,
    infer_style,
    parse_number,
    parse_whole,
    style_for_mark,
)
from etvsched.inputs.values.positions import check_inside, parse_slot
from etvsched.inputs.values.text import fold
from etvsched.model.layout import Position
from etvsched.model.slot_format import SlotFormat
from etvsched.model.stock import Zone
from etvsched.model.task import Direction

SLOT_COLUMNS = ("slot", *Position._fields)
_MEND_OR_IGNORE = "mend one of them, or list a column under table.ignore_columns"
_LARGEST = Position(*[MAX_RACK_SIDE] * 3)


@dataclass(frozen=True)
class KnownTerminal:
    """What is known of the terminal. The checks that need a missing part are skipped."""

    size: Position | None
    entrances: Mapping[str, Position] = field(default_factory=dict)
    exits: Mapping[str, Position] = field(default_factory=dict)
    zones: Mapping[str, Zone] | None = None
    etvs: int = 1
    has_stock: bool = False
    slot_format: str | None = None

    @cached_property
    def gate_at(self) -> dict[Position, str]:
        return {at: name for name, at in {**self.entrances, **self.exits}.items()}

    @cached_property
    def _zones_over(self) -> dict[int, list[tuple[str, Zone]]]:
        return {}  # by column, as they are asked for: a full rack may have hundreds of zones

    def zone_of(self, slot: Position) -> str | None:
        if (column := slot.column) not in self._zones_over:
            self._zones_over[column] = [
                (name, zone)
                for name, zone in (self.zones or {}).items()
                if zone.first.column <= column <= zone.last.column
            ]
        return next((name for name, zone in self._zones_over[column] if slot in zone), None)

    def check_slot(self, slot: Position, user: str) -> None:
        if self.size:
            check_inside(slot, self.size)
        if slot in self.gate_at:
            gate = shown(self.gate_at[slot])
            raise InputError(f"{slot} is the place of the gate {gate}; {user} needs a storage slot")

    def slot_in(self, record: Record, style: NumberStyle) -> tuple[Position, Direction | None]:
        """The slot that a row names, and the direction if its `slot` cell has one."""
        cells, mistakes, slot, direction, parts = record.cells, Mistakes(), None, None, {}
        if "slot" in cells:
            with mistakes.collect((origin := record.origin("slot")).label):
                slot, direction = self._slot(cells["slot"], origin)
        elif not names_a_slot(cells):
            raise InputError("there is no slot; give row, layer and column, or a slot like 1-5-34")
        for name, most in zip(Position._fields, self.size or _LARGEST, strict=True):
            if name in cells or "slot" not in cells:
                with mistakes.collect(record.origin(name).label):
                    parts[name] = self._coordinate(cells.get(name, ""), most, style)
        mistakes.raise_any()
        if slot and slot != slot._replace(**parts):
            is_code = record.origin("slot").headings == ("slot_code",)
            raise InputError(
                f"{'slot_code' if is_code else 'slot'} is {slot}, "
                f"but {', '.join(f'{name} is {n}' for name, n in parts.items())}; "
                + ("mend one of them, or empty slot_code" if is_code else _MEND_OR_IGNORE)
            )
        return slot or Position(**parts), direction

    @cached_property
    def _codes(self) -> SlotFormat | None:
        return SlotFormat(self.slot_format) if self.slot_format else None

    def _slot(self, text: str, origin: Origin) -> tuple[Position, Direction | None]:
        if not text[-1].isdigit() and is_placeholder(text):
            raise InputError(
                f"{shown(text)} is not a position row-layer-column, such as 1-5-34; "
                "if it stands for none, list it under table.empty"
            )
        # The slots of `--json` have no heading, and are always ours.
        if not self._codes or not origin.headings:
            try:
                return parse_slot(text, self.size)
            except InputError as error:
                raise InputError(f"{error}; table.slot_format describes other codes") from None
        example = self._codes.code_of(Position(1, 1, 1))
        # A spreadsheet takes a code of digits for a number, and drops its leading zeros.
        code = text.zfill(len(example)) if text.isdigit() and example.isdigit() else text
        if slot := self._codes.slot_of(code) or self._codes.slot_of(fold(code)):
            if self.size:
                try:
                    check_inside(slot, self.size)
                except InputError as error:
                    raise InputError(f"{shown(text)} by table.slot_format: {error}") from None
            return slot, None
        if not origin.is_mapped and not re.fullmatch(r"[\d-]+", example):  # ours cannot be theirs
            with suppress(InputError):
                return parse_slot(text, self.size)
        raise InputError(
            f"{shown(text)} does not fit table.slot_format {shown(self.slot_format)}, "
            f"by which the first slot is {shown(example)}"
        )

    def _coordinate(self, text: str, most: int, style: NumberStyle) -> int:
        # In a rack this small, 5.000 and 5,000 cannot mean thousands.
        zeros = re.fullmatch(r"([0-9]+)[.,]0+", text) if most < 1000 else None
        digits = zeros[1] if zeros else text
        value = parse_number(digits, style)
        if self.size and value is not None and value.denominator == 1 and not 1 <= value <= most:
            raise InputError(f"{shown(text)} is outside the rack, which has 1 to {most}")
        try:
            return parse_whole(digits, 1, most, style)
        except InputError as error:
            hint = "; table.values translates letters" * text.isalpha()
            raise InputError(f"{error}{hint}") from None


def names_a_slot(cells: Mapping[str, str]) -> bool:
    return not cells.keys().isdisjoint(SLOT_COLUMNS)


def cells_in(table: Table, columns: tuple[str, ...]) -> list[str]:
    """The distinct cells of these columns."""
    records = table.records
    return list({row.cells[name]: None for name in columns for row in records if name in row.cells})


def number_style(table: Table, options: TableSection, times: tuple[str, ...] = ()) -> NumberStyle:
    if options.decimal:
        return style_for_mark(options.decimal)
    return infer_style(cells_in(table, (*Position._fields, *times)), table.style)


def line_of(where: str) -> str:
    """A place without its file: line 7."""
    return where.rpartition(", ")[2]
