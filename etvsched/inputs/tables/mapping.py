"""Mapping a table's headings and values to ours, as the `table` settings describe."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from etvsched.inputs.mistakes import did_you_mean, shown
from etvsched.inputs.settings.table import ALL_COLUMNS, ColumnSource, TableSection
from etvsched.inputs.tables.headings import near_miss, resembled, standard_name, words_of, zone_in
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Origin
from etvsched.inputs.tables.unit_row import heading_unit, in_unit
from etvsched.inputs.values.cells import Fault, FormattedNumber, fault_of
from etvsched.inputs.values.patterns import Patterns
from etvsched.inputs.values.text import lazy_pattern
from etvsched.inputs.values.timestamps import has_date, is_date
from etvsched.wording import some

_CLOSING_STOCK = ("load", "row", "layer", "column")  # the header that etvsched itself writes
_AT_MIDNIGHT = lazy_pattern(r"[T ](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", re.I)
_DAY_ZERO = lazy_pattern(r"^(1899-12-3[01]|1900-01-01|1970-01-01|30\.12\.1899|12/30/1899)[T ]")
_SECONDS = lazy_pattern(r"([0-9]{1,5}) s")


@dataclass
class Column:
    """One of our columns in one header."""

    origin: Origin
    indices: tuple[int, ...]  # of its cells in a row
    is_time: bool = False
    as_displayed: bool = False  # a number's format in a workbook counts
    empty: Patterns | None = None
    theirs: Patterns | None = None  # the values that `ours` translate
    ours: Sequence[str] = ()
    unit: str | None = None  # of its plain numbers

    def last_cell(self, cells: Sequence[str]) -> str:
        """The last of its cells that is filled, as the file has it."""
        for index in reversed(self.indices):
            if cell := self._cell(cells, index):
                return cell
        return ""

    def read(self, cells: Sequence[str]) -> str:
        """The column's text in this row: joined, emptied and translated."""
        if len(self.indices) == 1:
            text = self._cell(cells, self.indices[0])
        else:
            text = self._joined([self._cell(cells, index) for index in self.indices])
        if text and self.empty and text in self.empty:
            text = ""
        if self.theirs and not isinstance(text, Fault):
            match = self.theirs.first_match(text)
            return text if match is None else self.ours[match]
        return text

    def _cell(self, cells: Sequence[str], index: int) -> str:
        cell = cells[index] if index < len(cells) else ""
        return cell.as_seen if self.as_displayed and isinstance(cell, FormattedNumber) else cell

    def _joined(self, parts: list[str]) -> str:
        kept = [part for part in parts if part and not (self.empty and part in self.empty)]
        if faulty := next((part for part in kept if fault_of(part)), None):
            return faulty
        if not self.is_time:
            return " ".join(kept)
        if len(kept) < len(list(filter(None, parts))):  # half a placeholder: 9999-12-31 23:59
            return ""
        kept = [_DAY_ZERO.sub("", part) for part in kept]
        day = next((part for part in kept if is_date(_AT_MIDNIGHT.sub("", part))), None)
        if day is None:
            return " ".join(kept)
        rest = " ".join(self._time_of_day(part) for part in kept if part is not day)
        if has_date(rest):
            return rest
        if any(map(str.isdigit, rest)):
            return f"{_AT_MIDNIGHT.sub('', day)} {rest}"
        # A date whose time is left empty is no time, unless that cell is itself the time.
        is_midnight = has_date(day) and (rest or day is not parts[0])
        return f"{day} {rest}".strip() if is_midnight else ""

    def _time_of_day(self, part: str) -> str:
        """The forms that a time takes in a column of its own, beside the date."""
        part = in_unit(part, self.unit) if self.unit else part
        if seconds := _SECONDS.fullmatch(part):
            minutes, second = divmod(int(seconds[1]), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"
        return f"0{part}" if part.isdigit() and len(part) in (3, 5) else part


@dataclass
class Header:
    """What each heading of one table is read as."""

    headings: Sequence[str]
    columns: dict[str, Column] = field(default_factory=dict)  # by our name
    origins: dict[str, Origin] = field(default_factory=dict)
    skip: list[tuple[int, Patterns]] = field(default_factory=list)  # by index in a row
    unread: list[int] = field(default_factory=list)  # without those of `table.ignore_columns`
    mistakes: list[str] = field(default_factory=list)
    is_mapped: bool = False

    def is_skipped(self, cells: Sequence[str]) -> bool:
        return any((cells[at] if at < len(cells) else "") in values for at, values in self.skip)

    def read(self, cells: Sequence[str]) -> dict[str, str]:
        """The cells of a row that are not empty, by our names."""
        return {name: text for name, column in self.columns.items() if (text := column.read(cells))}


class TableMapping:
    """The `table` settings as they apply to one kind of table.

    `unmapped` are those of `schema.mapped_only` that are read under their own names all the same.
    """

    def __init__(self, schema: Schema, options: TableSection, unmapped: Sequence[str] = ()) -> None:
        self.schema, self.options, self._unmapped = schema, options, unmapped
        self.sheet = options.stock_sheet if schema.is_stock else options.sheet
        self.sources = options.stock_columns if schema.is_stock else options.columns
        self._theirs = _standard_names(self.sources)
        self._of_tasks = _standard_names(options.columns) if schema.is_stock else set()
        self._ignored = set(map(standard_name, options.ignore_columns))
        if schema.is_stock:  # whoever ignores the tasks' slots still means the stock's
            self._ignored -= set(schema.columns)

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header: 2 for each known heading, 1 for a near miss."""
        schema, names = self.schema, set(map(self._name_of, cells))
        exact = names.intersection(schema.columns)
        if not schema.strict and schema.lacking(exact):
            return 0
        others = [cell for cell in cells[:50] if standard_name(cell) not in self._theirs]
        alike = {resembled(cell, schema) for cell in others} - exact - {None}
        return 2 * len(exact | (names & self._theirs)) + len(alike)

    def names_in(self, headings: Sequence[str]) -> set[str]:
        """Our columns that a header gives, with its other headings."""
        names = set(map(self._name_of, headings))
        found = (n for n, source in self.sources.items() if _standard_names({n: source}) <= names)
        return (names - self._theirs) | set(found)

    def is_other_kind(self, headings: Sequence[str]) -> bool:
        """Whether this is the header of the tasks while the stock is wanted, or the reverse."""
        names = set(map(standard_name, headings))
        if self._of_tasks - self._theirs - set(self.schema.columns) and self._of_tasks <= names:
            return True
        return self.schema.is_other_kind(self.names_in(headings))

    def missing(self, headings: Sequence[str]) -> list[str]:
        """A message for each heading that the mapping names and the table lacks."""
        if self._is_closing_stock(headings):
            return []
        return [
            lacks_heading(f"{self.schema.columns_setting}.{name}", heading, headings)
            for name, source in self.sources.items()
            for heading in source.headings
            if not find_heading(heading, headings)
        ]

    def bind(self, headings: Sequence[str]) -> Header:
        """Find each column. One whose heading is missing is left out; see `missing`."""
        if self._is_closing_stock(headings):
            return TableMapping(
                self.schema, TableSection(slot_format=self.options.slot_format)
            ).bind(headings)
        header = Header(headings, is_mapped=bool(self.sources))
        used = self._bind_mapped(header) | self._bind_own(header)
        for heading, values in self.options.skip.items():
            for index in self._find_once(heading, header):
                header.skip.append((index, Patterns(values)))
                used.add(index)
        for index, heading in enumerate(headings):
            if index in used or standard_name(heading) in self._ignored or not self.schema.strict:
                continue
            if not header.is_mapped and (
                mistake := near_miss(heading, self.schema, header.columns)
            ):
                header.mistakes.append(mistake)
            else:
                header.unread.append(index)
        header.origins = {name: column.origin for name, column in header.columns.items()}
        return header

    def _name_of(self, heading: str) -> str:
        """In a schedule, `Load Start` and `LoadStart` are `load_start`."""
        joined = "" if self.schema.strict else "_".join(words_of(heading))
        is_ours = "_" in joined and joined in (*self.schema.columns, "slot_code")
        return joined if is_ours else standard_name(heading)

    def _is_closing_stock(self, headings: Sequence[str]) -> bool:
        """Yesterday's closing_stock.csv is today's stock, whatever the export is like."""
        is_ours = tuple(headings) in (_CLOSING_STOCK, (*_CLOSING_STOCK, "slot_code"))
        return self.schema.is_stock and is_ours and not self._theirs <= set(headings)

    def _bind_mapped(self, header: Header) -> set[int]:
        used = set()
        for name, source in self.sources.items():
            indices = [at for heading in source.headings for at in self._find_once(heading, header)]
            used.update(indices)
            is_read = name in (*self.schema.columns, *self.schema.mapped_only)
            if is_read and name not in self._ignored and len(indices) == len(source.headings):
                self._add(header, name, indices, source)
        return used

    def _bind_own(self, header: Header) -> set[int]:
        """Our own headings, and then those that only add a zone to one: `due (UTC)`."""
        used, schema = set(), self.schema
        names = dict(enumerate(map(self._name_of, header.headings)))
        wanted = {*schema.columns, *self._unmapped} - self._ignored - self.sources.keys()
        for index, name in names.items():
            if name in wanted:
                used.add(index)
                if name in header.columns:
                    twice = shown(header.headings[index])
                    header.mistakes.append(f"the column {twice} appears twice; keep one")
                else:
                    self._add(header, name, [index])
        for index in sorted(names.keys() - used):
            rest, zone = zone_in(header.headings[index])
            name = self._name_of(rest)
            if name == "slot_code" and self.options.slot_format:
                name = "slot"
            elif not zone or name not in schema.times:
                continue
            if name in wanted and name not in header.columns and names[index] not in self._ignored:
                used.add(index)
                self._add(header, name, [index])
        return used

    def _find_once(self, heading: str, header: Header) -> list[int]:
        found = find_heading(heading, header.headings)
        if len(found) > 1:
            header.mistakes.append(f"the column {shown(heading)} appears twice; keep one")
        return found[:1]

    def _add(
        self, header: Header, name: str, indices: list[int], source: ColumnSource | None = None
    ) -> None:
        headings = tuple(header.headings[index] for index in indices)
        is_time = name in self.schema.times
        zones = [zone for heading in headings if is_time and (zone := zone_in(heading)[1])]
        shift = source.shift or 0.0 if source else 0.0
        origin = Origin(name, headings, bool(source), shift, zones[-1] if zones else None)
        column = Column(
            origin, tuple(indices), is_time, is_time or name in self.schema.never_numbers
        )
        if is_time or name in self.schema.durations:
            column.unit = heading_unit(headings[-1], header.headings)
        # What is said of `due` holds for `store_due` and `retrieval_due` too.
        names = (name, name.rpartition("_")[2]) if is_time else (name,)
        keys = {ALL_COLUMNS, *names, *map(standard_name, headings)}
        listed = self.options.empty.items()
        empty = [v for key, own in listed if (standard_name(key) or key) in keys for v in own]
        column.empty = Patterns(empty) if empty else None
        if values := next(filter(None, map(self.options.values.get, names)), None):
            column.theirs, column.ours = Patterns(values), list(values.values())
        header.columns[name] = column


def find_heading(wanted: str, headings: Sequence[str]) -> list[int]:
    """The indices of a heading as typed or else, if there are none, in any letter case."""
    name = standard_name(wanted)
    exact = [index for index, heading in enumerate(headings) if heading == wanted]
    return exact or [
        i for i, heading in enumerate(headings) if name and standard_name(heading) == name
    ]


def lacks_heading(setting: str, heading: str, headings: Sequence[str]) -> str:
    """The message for a setting that names a heading which the table does not have."""
    named = [other for other in headings if other]
    return (
        f"{setting} names the heading {shown(heading)}, which is missing"
        f"{did_you_mean(heading, named)}; the headings are {some(list(map(shown, named)), 30)}"
    )


def _standard_names(sources: Mapping[str, ColumnSource]) -> set[str]:
    return {standard_name(h) for source in sources.values() for h in source.headings} - {""}
