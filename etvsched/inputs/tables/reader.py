"""The entry point for reading a table file of any format."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.decoding import guessed_code_page, parse_readings
from etvsched.inputs.files import read_bytes, reading_as
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.sections import TableSection
from etvsched.inputs.tables.formats import format_of
from etvsched.inputs.tables.formats.format import Format
from etvsched.inputs.tables.header_search import find_table
from etvsched.inputs.tables.headings import header_score
from etvsched.inputs.tables.records import RecordReader
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.sheet import Source
from etvsched.inputs.tables.table import Table


def read_table(path: Path, schema: Schema, options: TableSection | None = None) -> Table:
    data, settings = read_bytes(path), options or TableSection()
    form = format_of(data, path)

    def table_of(text: str) -> Table:
        if table := _table(form, path, data, text, schema, settings):
            return table
        hint = ", separated by commas, semicolons or tabs" * form.is_plain_text
        raise InputError(
            f"{path}: there is no header row in this {form.name}; "
            f"a table of {schema.noun}s needs the columns {schema.needs_in_words}{hint}"
        )

    if not form.decode:
        return table_of("")
    remedy = "save the table as UTF-8, or set table.encoding, for example to cp1252 or gbk"
    table = parse_readings(form.decode(data, path, settings.encoding), path, table_of, remedy)
    names = (record.cells.get(schema.columns[0], "") for record in table.records)
    foreign = next((name for name in names if not name.isascii()), None)
    if foreign and not settings.encoding and (encoding := guessed_code_page(data)):
        note = (
            f"{path}: read as {encoding}, which gives ids such as {shown(foreign)}; "
            "if they look wrong, set table.encoding"
        )
        return replace(table, warnings=(*table.warnings, note))
    return table


def possible_tables(path: Path, schema: Schema) -> tuple[list[Table], list[str]]:
    """The file as a table and as text, in each encoding that may be the right one.

    A file without a header has no table, and a workbook has no text.
    """
    data = read_bytes(path)
    form = format_of(data, path, may_be_a_list=True)
    texts = form.decode(data, path, None) if form.decode else [""]
    tables = [_table(form, path, data, text, schema, TableSection()) for text in texts]
    return [table for table in tables if table], texts if form.is_plain_text else []


def _table(
    form: Format, path: Path, data: bytes, text: str, schema: Schema, options: TableSection
) -> Table | None:
    source = Source(path, data, text, partial(header_score, schema=schema))
    # Rows are read as they are needed, so damage may show at any step.
    with reading_as(form.name, path, "save it again as .xlsx or as CSV"):
        headed, warnings = find_table(form.sheets(source), path, schema, options.sheet)
        if headed is None:
            return None
        table = RecordReader(headed, path, schema, options.ignore_columns).table()
    return replace(table, warnings=(*table.warnings, *headed.sheet.warnings, *warnings))
