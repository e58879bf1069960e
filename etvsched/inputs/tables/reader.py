"""The way in for every table file, whatever it holds and however it was saved."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.decoding import guessed_code_page, parse_text, readings
from etvsched.inputs.files import read_bytes
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.delimited import read_delimited
from etvsched.inputs.tables.grid import Grid
from etvsched.inputs.tables.headings import header_score
from etvsched.inputs.tables.records import tabulate
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tables.workbook import is_workbook, read_workbook


def read_table(path: Path, schema: Schema, options: TableSection | None = None) -> Table:
    data, settings = read_bytes(path), options or TableSection()
    score = partial(header_score, schema=schema)

    def table_of(grid: Grid | None) -> Table:
        if grid is None:
            raise InputError(
                f"{path}: there is no header row; a {schema.noun} table needs the columns "
                f"{schema.needs_in_words}, separated by commas, semicolons or tabs if it is text"
            )
        return tabulate(grid, path, schema, settings.ignore_columns)

    if is_workbook(data):
        return read_workbook(data, path, score, table_of, settings.sheet)
    table = parse_text(
        data,
        path,
        lambda text: table_of(read_delimited(text, path, score)),
        settings.encoding,
        way_out="save the table as UTF-8, or set table.encoding, for example to cp1252 or gbk",
    )
    ids = (record.cells.get(schema.columns[0], "") for record in table.records)
    foreign = next((name for name in ids if not name.isascii()), None)
    if foreign and not settings.encoding and (encoding := guessed_code_page(data)):
        note = (
            f"{path}: read as {encoding}, which gives ids such as {shown(foreign)}; "
            "if they look wrong, set table.encoding"
        )
        return replace(table, warnings=(*table.warnings, note))
    return table


def possible_tables(path: Path, schema: Schema) -> tuple[list[Table], list[str]]:
    """The table and the text in each encoding that may be right, for a caller who can tell.

    A file without a header has no table, and a workbook has no text.
    """
    data, score = read_bytes(path), partial(header_score, schema=schema)

    def tables_of(grid: Grid | None) -> list[Table]:
        return [tabulate(grid, path, schema, ())] if grid else []

    if is_workbook(data):
        return read_workbook(data, path, score, tables_of, None), []
    texts = readings(data, path)
    return [t for text in texts for t in tables_of(read_delimited(text, path, score))], texts
