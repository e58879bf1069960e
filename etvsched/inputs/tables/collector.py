"""Collecting mapped rows into a `Table`: the step that files, lists and data frames share."""

import re
from collections.abc import Iterator, Sequence

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.tables import column_kinds
from etvsched.inputs.tables.headings import ignored_warning, optional_column, resembled
from etvsched.inputs.tables.mapping import Header, TableMapping
from etvsched.inputs.tables.table import Origin, Record, Table
from etvsched.inputs.tables.unit_row import in_unit
from etvsched.inputs.values.cells import fault_of
from etvsched.inputs.values.numerals import NumberStyle, StoredNumber, infer_style
from etvsched.inputs.values.timestamps import has_date
from etvsched.wording import count, some

_MOST_VALUES = 200  # distinct ones that are kept of a column that is not read
_ROUNDED = re.compile(r"[0-9]([.,][0-9]+)?[eE]\+[0-9]{2}")
_SPREADSHEET_DIGITS = 15


class Collector:
    """Gathers the records of one table, and warns of unread columns that would change the plan."""

    def __init__(self, source: str, mapping: TableMapping) -> None:
        self.records: list[Record] = []
        self.mistakes = Mistakes()
        self._source, self._schema, self._mapping = source, mapping.schema, mapping
        self._origins: dict[str, Origin] = {}
        self._unread: dict[str, dict[str, None]] = {}  # the distinct values, by heading
        self._left_out: list[str] = []
        self._skipped: list[tuple[int, Record]] = []
        self._is_mapped = False
        self._measured: list[tuple[dict[str, str], str, str]] = []  # cells, column and its unit

    def begin(self, header: Header, where: str) -> None:
        """Announce the header of the rows that follow."""
        self.mistakes.add(*(f"{where}: {mistake}" for mistake in header.mistakes))
        self._origins |= header.origins
        self._is_mapped |= header.is_mapped
        for index in header.unread:
            if header.headings[index]:
                self._unread.setdefault(header.headings[index], {})

    def add(self, header: Header, where: str, row: Sequence[str]) -> bool:
        """Whether the row made a record."""
        if header.skip and header.is_skipped(row):
            self._left_out.append(where)
            self._set_aside(header, where, row)
            return False
        for index in header.unread:
            cell = row[index] if index < len(row) else ""
            if heading := header.headings[index] or (cell and f"(no name, number {index + 1})"):
                values = self._unread.setdefault(heading, {})
                if len(values) < _MOST_VALUES:
                    values[cell] = None
        cells = header.read(row)
        self.records.append(Record(where, cells, header.origins))
        self._schema.check_count(len(self.records), self._source)
        for name, column in header.columns.items():
            if column.unit and name in cells:
                self._measured.append((cells, name, column.unit))
        return True

    def _set_aside(self, header: Header, where: str, row: Sequence[str]) -> None:
        """A replan needs a skipped row if one of its tasks has begun."""
        cells = header.read(row)
        for name, column in header.columns.items():
            if column.unit and name in cells:
                cells[name] = in_unit(cells[name], column.unit)
        self._skipped.append((len(self.records), Record(where, cells, header.origins)))

    def table(self, style: NumberStyle, header: str, headings: Sequence[str]) -> Table:
        """`style` is how to read 1.234 if no cell tells. `header` is its file and line."""
        if self._left_out and not self.records and not self._schema.may_be_empty:
            raise InputError(
                f"{self._source}: table.skip leaves out all {count(len(self._left_out), 'row')}; "
                "note that * matches an empty cell too, and ?* does not"
            )
        if not self.mistakes.messages:
            self._schema.check_count(len(self.records), self._source)
        self._check_cells()
        # Once a number has its unit, it tells nothing of the table's decimal mark.
        style = infer_style({cells[name] for cells, name, _ in self._measured}, style)
        for cells, name, unit in self._measured:
            cells[name] = in_unit(cells[name], unit)

        cancelled = self._prefixed(list(self._cancelled_rows()))
        causes = (*self._prefixed(list(self._rounded_ids())), *cancelled)
        doubts = self._prefixed(list(self._unread_but_telling()))
        general = [ignored_warning(list(self._unread), self._schema)] if self._unread else []
        return Table(
            self._source,
            tuple(self.records),
            style,
            self.mistakes.messages,
            warnings=causes if self._is_mapped else (*self._prefixed(general), *causes, *doubts),
            likely_causes=causes,
            unread_that_matter=(*cancelled, *doubts),
            header=header,
            headings=tuple(headings),
            origins=self._origins,
            unread=tuple(self._unread),
            left_out=tuple(self._left_out),
            skipped=tuple(self._skipped),
        )

    def _prefixed(self, texts: list[str]) -> tuple[str, ...]:
        return tuple(f"{self._source}: {text}" for text in texts if self._schema.strict)

    def _check_cells(self) -> None:
        """An error value or an uncalculated formula would pass for a name, or mislead later."""
        faults = Mistakes()
        for record in self.records if self._schema.strict else ():
            for name, cell in record.cells.items():
                if fault := fault_of(cell):
                    faults.add(
                        f"{record.where}: {record.origin(name).label}: {shown(cell)} {fault}"
                        + ", or list it under table.empty" * cell.startswith("#")
                    )
        if faults.messages:
            raise InputError(*self.mistakes.messages, *faults.messages)

    def _rounded_ids(self) -> Iterator[str]:
        for name in ("id", "load"):
            cells = (record.cells.get(name, "") for record in self.records)
            if rounded := [shown(cell) for cell in cells if _is_rounded(cell)]:
                yield (
                    f"{name}: a spreadsheet has rounded {some(rounded, 3)}, as it does with long "
                    "numbers, so digits are lost; export again, and keep the column as text"
                )

    def _cancelled_rows(self) -> Iterator[str]:
        for heading, values in self._unread.items():
            if words := column_kinds.not_to_be_done(heading, values):
                listed = some(list(map(shown, words)), 5)
                yield (
                    f"the column {shown(heading)} is not read, so the rows that say {listed} "
                    f"count like the rest; table.skip: {{{shown(heading)}: [{listed}]}} leaves "
                    "them out, and table.ignore_columns keeps them without this warning"
                )

    def _unread_but_telling(self) -> Iterator[str]:
        """A warning for each unread column that seems to hold a status, a date or a time."""
        schema, times = self._schema, []
        read_times = [name for name in schema.times if name in self._origins]
        for heading, values in self._unread.items():
            name = resembled(heading, schema)
            lead = f"the column {shown(heading)} is not read, but"
            examples = some([shown(value) for value in values if value], 4)
            if schema.is_stock:
                if column_kinds.blocked(values):
                    yield (
                        f"{lead} marks slots as blocked; a slot is kept free only if it lies in "
                        "one of terminal.zones that no task names"
                    )
            elif column_kinds.not_to_be_done(heading, values):
                continue
            elif own := optional_column(heading, schema):
                if self._is_mapped and own not in self._origins:  # else the general warning has it
                    yield f"{lead} will be if table.columns names it: {{{own}: {shown(heading)}}}"
            elif self._changes_the_day(heading, values, read_times):
                names = read_times or schema.times
                name = names[-1 if column_kinds.start_or_end(heading) == "end" else 0]
                clock = self._origins[name].headings[-1] if read_times else "TIME"
                yield (
                    f"{lead} holds days ({examples}), and the times have none; join them under "
                    f"table.columns, as in {name}: [{shown(heading)}, {shown(clock)}], "
                    "or leave other days out with table.skip"
                )
            elif column_kinds.heading_suggests("zone of time", heading) and read_times:
                yield (
                    f"{lead} seems to hold time zones ({examples}); set table.time_zone, "
                    "or join it to the times under table.columns"
                )
            elif name in self._origins:  # another form of a column that is read
                continue
            elif column_kinds.holds_times(heading, values):
                times.append(shown(heading))
            elif column_kinds.heading_suggests("status", heading) and len(values) > 1:
                yield (
                    f"{lead} seems to hold a status ({examples}), and every row is planned; "
                    "table.skip leaves rows out by their status"
                )
            elif name and self._is_mapped:
                yield f"{lead} may mean {name!r}; if so, add it to table.columns"
        lacking = [name for name in schema.times if name not in read_times]
        if times and lacking and len(read_times) < 2:
            yield (
                f"{some(times)} seem{'s' * (len(times) == 1)} to hold times, but the plan takes "
                f"no account of them; name a time as {' or '.join(lacking)} under table.columns, "
                "or list it under table.ignore_columns"
            )

    def _changes_the_day(self, heading: str, values: dict[str, None], times: list[str]) -> bool:
        is_day = column_kinds.heading_suggests("date", heading) and len(values) > 1
        if not (
            column_kinds.holds_dates(values)
            or (is_day and not column_kinds.holds_times("", values))
        ):
            return False
        cells = [r.cells[name] for r in self.records[:100] for name in times if name in r.cells]
        return not all(map(has_date, cells)) if cells else len(values) > 1


def _is_rounded(cell: str) -> bool:
    if isinstance(cell, StoredNumber) and len(cell) > _SPREADSHEET_DIGITS and cell.isdigit():
        return True
    return bool(_ROUNDED.fullmatch(cell))
