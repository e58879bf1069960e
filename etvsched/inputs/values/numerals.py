"""Numbers as people write them: 5.0, 1e6, 12,5 or 1,234.5."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import fold

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’_])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_OTHER_MARK = {".": ",", ",": "."}


class StoredNumber(str):
    """The text of a cell that a workbook stores as a number. Its point is a decimal point."""


class NumberStyle(NamedTuple):
    """What a lone mark before three digits means. A mark in neither field is ambiguous."""

    decimal: str = ""
    grouping: str = ""


POINT = NumberStyle(decimal=".")


def style_for_mark(mark: str) -> NumberStyle:
    return NumberStyle(mark, _OTHER_MARK[mark])


def infer_style(texts: Iterable[str], default: NumberStyle) -> NumberStyle:
    """Let a table's clear numbers, such as 12,5, settle its unclear ones, such as 1,234."""
    marks = {_decimal_mark(_tidy(text)) for text in texts if not isinstance(text, StoredNumber)}
    marks.discard("")
    if len(marks) == 1:
        return style_for_mark(marks.pop())
    return NumberStyle() if marks else default


def parse_number(text: str, style: NumberStyle = POINT) -> Fraction | None:
    """The exact value, or None for what is not a finite number."""
    if len(text) < 16 and text.isascii() and text.isdigit():  # most cells, in every style
        return Fraction(int(text))
    style = POINT if isinstance(text, StoredNumber) else style
    text = _tidy(text)
    either = _EITHER.fullmatch(text)
    if either and either[1] not in style:
        whole, fraction = text.replace(either[1], ""), text.replace(",", ".")
        raise InputError(
            f"{shown(text)} is ambiguous: its {either[1]!r} may mark thousands or decimals; "
            f"write {whole} or {fraction}0, or for a table set table.decimal to point or comma"
        )
    if (grouped := _GROUPED.fullmatch(text)) and not (either and either[1] == style.decimal):
        text = text.replace(grouped[1], "")
    return Fraction(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def parse_whole(text: str, least: int, most: int, style: NumberStyle = POINT) -> int:
    value = parse_number(text, style)
    if value is None or value.denominator != 1 or not least <= value <= most:
        raise InputError(f"{shown(text)} is not a whole number from {least} to {bound(most)}")
    return int(value)


def bound(value: float) -> str:
    """A limit as a message gives it, in a form that may be typed back."""
    return f"{value:g}".replace("e+0", "e").replace("e+", "e")


def _tidy(text: str) -> str:
    return fold(text).replace("−", "-")


def _decimal_mark(text: str) -> str:
    """The decimal mark that this number proves, if it proves one."""
    if _EITHER.fullmatch(text):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        return grouped[3][0] if grouped[3] else _OTHER_MARK.get(grouped[1], "")
    return next((mark for mark in ".," if mark in text), "") if _PLAIN.fullmatch(text) else ""
