"""From the rows under a header to records, passing over those that hold no data."""

from collections.abc import Iterator
from dataclasses import replace

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables import non_data_rows
from etvsched.inputs.tables.collector import Collector
from etvsched.inputs.tables.header_search import HeadedSheet
from etvsched.inputs.tables.mapping import TableMapping
from etvsched.inputs.tables.sheet import Row
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tables.unit_row import row_units
from etvsched.wording import count, some


class RecordReader:
    """Reads the rows under the header of one sheet. `source` names the file in messages."""

    def __init__(self, headed: HeadedSheet, source: str, mapping: TableMapping) -> None:
        self._headed, self._source = headed, source
        self._mapping, self._schema = mapping, mapping.schema
        self._headings = headed.header.cells
        self._header = mapping.bind(self._headings)
        self._collector = Collector(source, mapping)
        self._hidden: list[str] = []
        self._totals: list[Row] = []

    def table(self) -> Table:
        headed, where = self._headed, self._where(self._headed.header)
        self._collector.begin(self._header, where)
        self._check_header(where)
        if headed.titles and headed.titles[-1].number == headed.header.number - 1:
            self._take_units(self._named(headed.titles[-1].cells))
        for row in self._data_rows():
            if self._collector.add(self._header, self._where(row), row.cells) and row.hidden:
                self._hidden.append(str(row.number))
        table = self._collector.table(headed.sheet.style, where, self._headings)
        return replace(table, warnings=(*table.warnings, *self._warnings(len(table.records))))

    def _where(self, row: Row) -> str:
        return f"{self._headed.sheet.place} {row.number}"

    def _check_header(self, where: str) -> None:
        schema, mistakes = self._schema, self._collector.mistakes.messages
        if missing := self._mapping.missing(self._headings):
            raise InputError(*(f"{where}: {message}" for message in missing), *mistakes)
        if missing := schema.lacking(self._header.columns):
            raise InputError(
                f"{where}: the header lacks {', '.join(missing)}; "
                f"it has {some([shown(name) for name in self._headings if name])}, "
                f"and needs {schema.needs_in_words}{schema.advice}",
                *mistakes,
            )

    def _data_rows(self) -> Iterator[Row]:
        schema, is_first = self._schema, True
        titles = {non_data_rows.without_digits(row.cells) for row in self._headed.titles}
        # In a bare list of ids, any text may be one.
        may_skip = schema.strict or len(self._headings) > 1
        for row in self._headed.body():
            if may_skip and non_data_rows.is_layout(row.cells, self._headings, titles):
                continue
            cells = self._named(row.cells)
            if is_first and may_skip and self._take_units(cells):
                continue
            if non_data_rows.is_summary(row.cells, cells, schema):
                self._totals.append(row)
            elif (not schema.strict or self._fits_header(row)) and cells:
                is_first = False
                if non_data_rows.holds_sums(cells, self._collector.records, schema):
                    self._totals.append(row)
                else:
                    yield row

    def _named(self, cells: list[str]) -> dict[str, str]:
        """The row's cells by our names, before any value is translated."""
        columns = self._header.columns.items()
        return {name: cell for name, column in columns if (cell := column.last_cell(cells))}

    def _take_units(self, cells: dict[str, str]) -> bool:
        """Whether this is a row of units."""
        units = row_units(cells, self._schema)
        for name, unit in (units or {}).items():
            self._header.columns[name].unit = unit
        return units is not None

    def _fits_header(self, row: Row) -> bool:
        width = len(self._headings)
        if extra := next(filter(None, row.cells[width:]), None):
            self._collector.mistakes.add(
                f"{self._where(row)}: {shown(extra)} lies beyond the {width} columns of the "
                "header; put quotes around a cell that holds the separator, such as a decimal comma"
            )
        return not extra

    def _warnings(self, records: int) -> Iterator[str]:
        if self._hidden:
            yield (
                f"{self._source}: {count(len(self._hidden), 'hidden row')} ({some(self._hidden)}) "
                "read like the rest; a filter or hiding removes nothing, so delete a row "
                "to leave it out, or use table.skip"
            )
        columns, concealed = self._header.columns.items(), self._headed.sheet.hidden_columns
        if hidden := [name for name, c in columns if any(at in concealed for at in c.indices)]:
            yield (
                f"{self._source}: {count(len(hidden), 'hidden column')} ({some(hidden)}) read "
                "like the rest; to leave one out, list it under table.ignore_columns"
            )
        if self._totals:
            first, *more = self._totals
            yield (
                f"{self._where(first)}: skipped {shown(' '.join(filter(None, first.cells)))}"
                f"{f' and {len(more):,} more like it' * bool(more)} as a total or a footer, "
                f"which leaves {count(records, self._schema.noun)}"
            )
