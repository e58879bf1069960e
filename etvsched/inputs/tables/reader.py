"""The entry point for reading a table: a file of any format, or the rows of a data frame."""

from dataclasses import replace
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.decoding import guessed_code_page, parse_readings
from etvsched.inputs.files import read_bytes, reading_as
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.table import TableSection
from etvsched.inputs.tables.formats import format_of
from etvsched.inputs.tables.header_search import find_table
from etvsched.inputs.tables.mapping import TableMapping
from etvsched.inputs.tables.records import RecordReader
from etvsched.inputs.tables.sample import Sample, likely_header, sample_of
from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.sheet import Row, Score, Sheet, Source
from etvsched.inputs.tables.table import Table
from etvsched.wording import some

_SAVE_AGAIN = "save it again as .xlsx or as CSV"


def read_table(path: Path, schema: Schema, options: TableSection | None = None) -> Table:
    """The table of a file. Mistakes in single rows are returned in it, and others are raised."""
    mapping = TableMapping(schema, options or TableSection())
    file = _File(path, mapping.options.encoding)

    def table_of(text: str) -> Table:
        if table := file.table(text, mapping):
            return table
        hint = ", separated by commas, semicolons or tabs" * file.form.is_plain_text
        message = (
            f"{path}: there is no header row in this {file.form.name}; "
            f"a table of {schema.noun}s needs the columns {schema.needs_in_words}{hint}"
        )
        raise _no_header(message, file.sample(text, mapping.sheet), mapping)

    remedy = "save the table as UTF-8, or set table.encoding, for example to cp1252 or gbk"
    table = parse_readings(_with_their_headings(file.texts, mapping), path, table_of, remedy)
    names = (record.cells.get(schema.columns[0], "") for record in table.records)
    foreign = next((name for name in names if not name.isascii()), None)
    is_guessed = foreign and file.form.decode and not mapping.options.encoding
    if is_guessed and (encoding := guessed_code_page(file.data)):
        note = (
            f"{path}: read as {encoding}, which gives ids such as {shown(foreign)}; "
            "if they look wrong, set table.encoding"
        )
        return replace(table, warnings=(*table.warnings, note))
    return table


def read_frame(rows: list[list[str]], name: str, schema: Schema, options: TableSection) -> Table:
    """The table of a data frame, given as its headings and its rows, which count from 1."""
    mapping = TableMapping(schema, options)
    sheet = Sheet("", f"{name}, row", lambda: (Row(n, r) for n, r in enumerate(rows) if any(r)))
    if len(rows) == 1 and schema.may_be_empty and not rows[0]:
        return Table(name, (), sheet.style, (), ())
    if table := _table([sheet], name, mapping):
        return table
    message = f"{name}: a table of {schema.noun}s needs the columns {schema.needs_in_words}"
    raise _no_header(message, Sample(name, {heading: [] for heading in rows[0]}), mapping)


def sample_file(path: Path, encoding: str | None, sheet: str | None) -> Sample | None:
    """The headings and values of a file, whatever they are. None if it shows no header."""
    file = _File(path, encoding)
    return file.sample(file.texts[0], sheet)


def possible_tables(
    path: Path, schema: Schema, options: TableSection
) -> tuple[list[Table], list[str]]:
    """The file as a table and as text, in each encoding that may be the right one.

    A file without a header has no table, and a workbook has no text.
    """
    file = _File(path, None, may_be_a_list=True)
    tables = [file.table(text, TableMapping(schema, options)) for text in file.texts]
    return [table for table in tables if table], file.texts if file.form.is_plain_text else []


class _File:
    def __init__(self, path: Path, encoding: str | None, may_be_a_list: bool = False) -> None:
        self.path, self.data = path, read_bytes(path)
        self.form = format_of(self.data, path, may_be_a_list)
        self.texts = self.form.decode(self.data, path, encoding) if self.form.decode else [""]

    def table(self, text: str, mapping: TableMapping) -> Table | None:
        # Rows are read as they are needed, so damage may show at any step.
        with reading_as(self.form.name, self.path, _SAVE_AGAIN):
            return _table(self._sheets(text, mapping.score), str(self.path), mapping)

    def sample(self, text: str, sheet: str | None) -> Sample | None:
        try:
            with reading_as(self.form.name, self.path, _SAVE_AGAIN):
                return sample_of(self._sheets(text, likely_header), sheet)
        except InputError:  # a sample only adds to the message about another mistake
            return None

    def _sheets(self, text: str, score: Score) -> list[Sheet]:
        return self.form.sheets(Source(self.path, self.data, text, score))


def _table(sheets: list[Sheet], source: str, mapping: TableMapping) -> Table | None:
    headed, warnings = find_table(sheets, source, mapping)
    if headed is None:
        return None
    table = RecordReader(headed, source, mapping).table()
    return replace(table, warnings=(*table.warnings, *headed.sheet.warnings, *warnings))


def _with_their_headings(texts: list[str], mapping: TableMapping) -> list[str]:
    """Of several possible decodings, those in which the most mapped headings occur."""
    headings = [h.casefold() for source in mapping.sources.values() for h in source.headings]
    if len(texts) == 1 or not headings:
        return texts
    found = [sum(map(text.casefold().__contains__, headings)) for text in texts]
    return [text for text, number in zip(texts, found, strict=True) if number == max(found)]


def _no_header(message: str, sample: Sample | None, mapping: TableMapping) -> InputError:
    if sample is None:
        return InputError(message)
    if missing := mapping.missing(list(sample.values)):
        return InputError(*(f"{sample.where}: {text}" for text in missing))
    headings = some(list(map(shown, sample.values)), 30)
    return InputError(f"{message}; its headings seem to be {headings}{mapping.schema.advice}")
