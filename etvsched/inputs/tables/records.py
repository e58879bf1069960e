"""From the rows under a header to records."""

from collections.abc import Collection, Iterator
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.tables import non_data_rows
from etvsched.inputs.tables.header_search import HeadedSheet
from etvsched.inputs.tables.headings import ignored_warning, match_columns
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.sheet import Row
from etvsched.inputs.tables.table import Record, Table
from etvsched.inputs.tables.unit_row import heading_units, in_unit, row_units
from etvsched.inputs.values.cells import FormattedNumber, fault_of
from etvsched.inputs.values.numerals import infer_style
from etvsched.wording import count, some


class RecordReader:
    """Reads the rows under the header of one sheet."""

    def __init__(
        self, headed: HeadedSheet, path: Path, schema: Schema, ignore: Collection[str]
    ) -> None:
        self._headed, self._path, self._schema = headed, path, schema
        self._headings = headed.header.cells
        self._places, wrong, self._ignored = match_columns(self._headings, schema, ignore)
        self._mistakes = Mistakes()
        self._mistakes.add(*(f"{self._where(headed.header)}: {mistake}" for mistake in wrong))
        self._unnamed = [place for place, heading in enumerate(self._headings) if not heading]
        self._units = heading_units(self._headings, self._places, schema)
        if headed.titles and headed.titles[-1].number == headed.header.number - 1:
            self._units |= row_units(self._named(headed.titles[-1].cells), schema) or {}
        self._hidden: list[str] = []
        self._totals: list[Row] = []

    def table(self) -> Table:
        self._check_header()
        schema, source = self._schema, str(self._path)
        records: list[Record] = []
        for row, cells in self._data_rows():
            if non_data_rows.holds_sums(cells, records, schema):
                self._totals.append(row)
                continue
            records.append(Record(self._where(row), cells))
            schema.check_count(len(records), source)
            if row.hidden:
                self._hidden.append(str(row.number))
        if not self._mistakes.messages:
            schema.check_count(len(records), source)
        self._check_cells(records)

        # Once a number has its unit, it tells nothing of the table's decimal mark.
        measured = [(r.cells, name) for r in records for name in self._units if name in r.cells]
        style = infer_style({cells[name] for cells, name in measured}, self._headed.sheet.style)
        for cells, name in measured:
            cells[name] = in_unit(cells[name], self._units[name])
        warnings = tuple(self._warnings(len(records)))
        return Table(source, tuple(records), style, self._mistakes.messages, warnings)

    def _where(self, row: Row) -> str:
        return f"{self._headed.sheet.place} {row.number}"

    def _check_header(self) -> None:
        if missing := self._schema.lacking(self._places):
            raise InputError(
                f"{self._where(self._headed.header)}: the header lacks {', '.join(missing)}; "
                f"it has {some([shown(name) for name in self._headings if name])}, "
                f"and needs {self._schema.needs_in_words}",
                *self._mistakes.messages,
            )

    def _data_rows(self) -> Iterator[tuple[Row, dict[str, str]]]:
        schema, is_first = self._schema, True
        titles = {non_data_rows.without_digits(row.cells) for row in self._headed.titles}
        for row in self._headed.body():
            # In a bare list of ids, any text may be one.
            may_skip = schema.strict or len(self._headings) > 1
            if may_skip and non_data_rows.is_layout(row.cells, self._headings, titles):
                continue
            cells = self._named(row.cells)
            if is_first and may_skip and (units := row_units(cells, schema)) is not None:
                self._units |= units
            elif non_data_rows.is_summary(row.cells, cells, schema):
                self._totals.append(row)
            elif (not schema.strict or self._fits_header(row)) and cells:
                is_first = False
                yield row, cells

    def _named(self, cells: list[str]) -> dict[str, str]:
        named = {}
        for name, place in self._places.items():
            if place < len(cells) and (cell := cells[place]):
                worded = name in self._schema.times or name in self._schema.never_numbers
                named[name] = cell.as_seen if worded and isinstance(cell, FormattedNumber) else cell
        return named

    def _fits_header(self, row: Row) -> bool:
        width = len(self._headings)
        if extra := next(filter(None, row.cells[width:]), None):
            self._mistakes.add(
                f"{self._where(row)}: {shown(extra)} lies beyond the {width} columns of the "
                "header; put quotes around a cell that holds the separator, such as a decimal comma"
            )
            return False
        for place in [p for p in self._unnamed if p < len(row.cells) and row.cells[p]]:
            self._unnamed.remove(place)
            self._ignored.append(f"(no name, number {place + 1})")
        return True

    def _check_cells(self, records: list[Record]) -> None:
        """An error value or an uncalculated formula would pass for a name, or mislead later."""
        if not self._schema.strict:
            return
        faults = Mistakes()
        for where, cells in records:
            for name, cell in cells.items():
                if fault := fault_of(cell):
                    faults.add(f"{where}: {name}: {shown(cell)} {fault}")
        if faults.messages:
            raise InputError(*self._mistakes.messages, *faults.messages)

    def _warnings(self, records: int) -> Iterator[str]:
        path, sheet, noun = self._path, self._headed.sheet, self._schema.noun
        if self._ignored:
            yield f"{path}: {ignored_warning(self._ignored, self._schema)}"
        if self._hidden:
            yield (
                f"{path}: {count(len(self._hidden), 'hidden row')} ({some(self._hidden)}) "
                "read like the rest; a filter or hiding removes nothing, so delete a row "
                "to leave it out"
            )
        if hidden := [name for name, at in self._places.items() if at in sheet.hidden_columns]:
            yield (
                f"{path}: {count(len(hidden), 'hidden column')} ({some(hidden)}) read like the "
                "rest; to leave one out, list it under table.ignore_columns"
            )
        if self._totals:
            first, *more = self._totals
            yield (
                f"{self._where(first)}: skipped {shown(' '.join(filter(None, first.cells)))}"
                f"{f' and {len(more):,} more like it' * bool(more)} as a total or a footer, "
                f"which leaves {count(records, noun)}"
            )
