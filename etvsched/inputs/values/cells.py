"""Subclasses of `str` for workbook cells whose type or format adds to their text."""

import re
from datetime import timedelta

from etvsched.inputs.values.numerals import StoredNumber

# Excel's and LibreOffice's, also as a saved CSV has them in some other languages.
_ERROR_VALUE = re.compile(
    r"#(N/[AD]|NV|#+|¡?¿?(NULL|DIV/0|VALUE|REF|NAME|NUM|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|ERROR"
    r"|UNKNOWN|WERT|BEZUG|ZAHL|VALEUR|NOMBRE|NOM|VALORE?|NOME|RIF|WAARDE|NAAM|VERW)[!?])"
    r"|Err: ?5\d\d"
)
_IS_AN_ERROR = "is a spreadsheet's error value, not data; mend the formula or empty the cell"


class Fault(str):
    """A cell that is no data. That matters only in a column that is read."""

    reason: str


class FormattedNumber(StoredNumber):
    """A number to which its format adds something: 15 is seen as 15 min, or 615 as 6:15."""

    as_seen: str


class Elapsed(str):
    """Hours, minutes and seconds that may be a duration as well as a time on the clock."""


def fault(text: str, reason: str) -> Fault:
    cell = Fault(text)
    cell.reason = reason
    return cell


def error_value(text: str) -> Fault:
    return fault(text or "#N/A", _IS_AN_ERROR)


def uncalculated(formula: str) -> Fault:
    return fault(
        "=" + formula.removeprefix("="),
        "is a formula that was never calculated; open the workbook in a spreadsheet program, "
        "recalculate it and save it, or write values",
    )


def formatted_number(text: str, as_seen: str) -> FormattedNumber:
    cell = FormattedNumber(text)
    cell.as_seen = as_seen
    return cell


def with_unit(number: str, unit: str) -> str:
    text = f"{number} {unit}"
    return StoredNumber(text) if isinstance(number, StoredNumber) else text


def in_seconds(span: timedelta) -> str:
    return StoredNumber(f"{span.total_seconds():.15g} s")


def fault_of(cell: str) -> str | None:
    """Why the cell is no data, if it is not."""
    if isinstance(cell, Fault):
        return cell.reason
    return _IS_AN_ERROR if _ERROR_VALUE.fullmatch(cell) else None
