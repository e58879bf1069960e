"""Finding the table: which sheet holds it, and which row is its header."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs import limits
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tables.mapping import TableMapping
from etvsched.inputs.tables.sheet import HEAD_ROWS, Row, Sheet, best_header
from etvsched.inputs.values.text import fold
from etvsched.wording import some

_THREE_COLUMNS = 6  # as a score. A sheet of notes may mention a column or two; three make a table.


class HeadedSheet:
    """A sheet, and the row that looks most like its header."""

    def __init__(self, sheet: Sheet, mapping: TableMapping) -> None:
        head = list(islice(sheet.rows(), HEAD_ROWS))
        self.sheet = sheet
        self.score, self.header = best_header(head, mapping.score)
        self.titles = [row for row in head if row.number < self.header.number]
        schema, headings = mapping.schema, self.header.cells
        has_body = len(self.titles) + 1 < len(head) or schema.may_be_empty
        self.is_complete = (
            has_body
            and not schema.lacking(mapping.names_in(headings))
            and not mapping.missing(headings)
        )
        self.is_other_kind = mapping.is_other_kind(headings)

    def body(self) -> Iterator[Row]:
        """A cell merged over several rows, such as a flight's due time, counts in each of them."""
        rows = (row for row in self.sheet.rows() if row.number > self.header.number)
        if self.sheet.separated:
            yield from rows
            return
        width, size = len(self.header.cells), 0
        spreading: dict[int, tuple[int, str]] = {}
        for row in rows:
            cells = row.cells[:width] + [""] * (width - len(row.cells))
            # Shared strings and repeated rows let a small file stand for a huge table.
            size += width + sum(map(len, cells))
            if size > limits.MAX_FILE_BYTES:
                raise InputError(
                    f"{self.sheet.place} {row.number}: as text, the sheet is larger than "
                    f"the limit of {limits.MAX_FILE_MB} MB"
                )
            if not any(cells):
                continue
            spreading |= {i: (last, cells[i]) for i, last in row.merged_down.items() if i < width}
            for index, (last, text) in spreading.items():
                if row.number <= last:
                    cells[index] = text
            yield Row(row.number, cells, row.hidden)


def find_table(
    sheets: Sequence[Sheet], path: Path | str, mapping: TableMapping
) -> tuple[HeadedSheet | None, list[str]]:
    """The table if there is one, and a warning if other sheets hold one too."""
    schema, wanted = mapping.schema, mapping.sheet
    if len(sheets) > limits.MAX_SHEETS:
        raise InputError(f"{path}: there are more sheets than the limit of {limits.MAX_SHEETS}")
    if wanted is not None and any(sheet.name for sheet in sheets):
        named = [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
        if not named:
            raise InputError(
                f"{path}: {schema.sheet_setting} is {shown(wanted)}, "
                f"but the sheets are {_names(sheets)}"
            )
        table = HeadedSheet(named[0], mapping)
        return (table if table.score else None), []

    found = [table for sheet in sheets if (table := HeadedSheet(sheet, mapping)).score]
    complete = [table for table in found if table.is_complete and not table.is_other_kind]
    candidates = [g for g in complete if g.sheet.visible] or [g for g in found if g.sheet.visible]
    if not candidates:
        if complete:
            raise InputError(
                f"{path}: only the hidden sheet {shown(complete[0].sheet.name)} holds a table; "
                f"unhide it, or name it with {schema.sheet_setting}"
            )
        return None, []
    least = min(max(table.score for table in candidates), _THREE_COLUMNS)
    chosen, *rivals = (table for table in candidates if table.score >= least)
    if rivals:
        raise InputError(
            f"{path}: the sheets {_names([table.sheet for table in (chosen, *rivals)])} each hold "
            f"a table; keep one, or name it with {schema.sheet_setting}"
        )
    others = [table.sheet for table in complete if table is not chosen]
    warning = (
        f"{path}: only the sheet {shown(chosen.sheet.name)} is read, but there seem to be "
        f"{schema.noun}s on {_names(others)} too; {schema.sheet_setting} names the sheet to read"
    )
    return chosen, [warning] if others else []


def _names(sheets: Sequence[Sheet]) -> str:
    return some([shown(sheet.name) + " (hidden)" * (not sheet.visible) for sheet in sheets])
