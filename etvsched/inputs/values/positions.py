"""Positions and directions as text."""

from etvsched.errors import InputError
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import fold, lazy_pattern
from etvsched.model.layout import Position
from etvsched.model.task import Direction

_DIRECTIONS: dict[str, Direction] = {
    **dict.fromkeys(("inbound", "in", "i"), "inbound"),
    **dict.fromkeys(("outbound", "out", "o"), "outbound"),
}
_POSITION = lazy_pattern(r"\s*[-‐–—−]\s*".join([r"([0-9]{1,9})"] * 3))
_WITH_DIRECTION = lazy_pattern(r"([a-z]*)\s*\((.*)\)")
_KEPT_AS_TEXT = lazy_pattern(r"""="(.*)"|'(.*)""")  # what stops a spreadsheet from making a date
_DATE = lazy_pattern(
    r"\d{1,4}([/.])\s?\d{1,2}\1\s?\d{1,4}.*"  # 1/5/1934, 01.05.34
    r"|(19|20)\d\d-\d\d?-\d\d?.*|\d\d?-\d\d?-(19|20)\d\d.*"  # 2034-01-05, 1-5-1934
    r"|.*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*\d.*|\d+年.*"
    r"|\d{5}([.,]0+)?"  # the day count behind a date
)


def parse_direction(text: str) -> Direction:
    if direction := _DIRECTIONS.get(fold(text)):
        return direction
    raise InputError(f"{shown(text)} is not one of inbound, outbound, in, out, I, O")


def parse_position(text: str) -> Position:
    if parts := _POSITION.fullmatch(fold(text)):
        return Position(*map(int, parts.groups()))
    raise InputError(f"{shown(text)} is not a position row-layer-column, such as 1-5-34")


def parse_slot(text: str, size: Position | None) -> tuple[Position, Direction | None]:
    """A `slot` cell. The paper's form I(1-5-34) gives the direction too."""
    inner, direction = fold(text), None
    if guarded := _KEPT_AS_TEXT.fullmatch(inner):
        inner = guarded[1] or guarded[2] or ""
    if parts := _WITH_DIRECTION.fullmatch(inner):
        inner, direction = parts[2].strip(), parse_direction(parts[1]) if parts[1] else None
    position = parse_position(inner) if _POSITION.fullmatch(inner) else None
    if _DATE.fullmatch(inner) and (position is None or (size and not _inside(position, size))):
        raise InputError(
            f"{shown(text)} looks like a date: spreadsheets turn a slot such as 1-5-34 into one. "
            "Format the column as text and type it again, or use the columns row, layer and column"
        )
    return position or parse_position(text), direction


def _inside(position: Position, size: Position) -> bool:
    return all(1 <= part <= most for part, most in zip(position, size, strict=True))


def check_inside(position: Position, size: Position) -> None:
    if not _inside(position, size):
        raise InputError(
            f"{position} is outside the rack, which has rows 1 to {size.row}, "
            f"layers 1 to {size.layer} and columns 1 to {size.column}"
        )
