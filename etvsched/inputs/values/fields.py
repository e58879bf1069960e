"""Validators that turn the text of one setting into its value."""

from collections.abc import Callable, Sequence

from pydantic import PlainValidator

from etvsched.algorithms import NAMES, is_own
from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, did_you_mean, shown
from etvsched.inputs.values.numerals import parse_whole
from etvsched.inputs.values.positions import parse_position
from etvsched.inputs.values.text import fold, trim
from etvsched.inputs.values.units import Dimension, parse_quantity
from etvsched.model.layout import Position

_TRUTH = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}
_DECIMAL_MARKS = {"point": ".", "comma": ","}


def from_text(parse: Callable[[str], object], optional: bool = False) -> PlainValidator:
    """Values from the Python API go the same way as those from files: through their text."""

    def validate(value: object) -> object:
        return None if optional and value is None else parse(to_text(value))

    return PlainValidator(validate)


def whole(least: int, most: int, optional: bool = False) -> PlainValidator:
    return from_text(lambda text: parse_whole(text, least, most), optional)


def quantity(
    dimension: Dimension, least: float, most: float, optional: bool = False
) -> PlainValidator:
    return from_text(lambda text: parse_quantity(text, dimension, least, most), optional)


def one_of(*choices: str, optional: bool = False) -> PlainValidator:
    return from_text(lambda text: _choose(text, choices), optional)


def parse_truth(text: str) -> bool:
    if fold(text) not in _TRUTH:
        raise InputError(f"{shown(text)} is not true or false")
    return _TRUTH[fold(text)]


def parse_decimal_mark(text: str) -> str:
    if text in _DECIMAL_MARKS.values():
        return text
    return _DECIMAL_MARKS[_choose(text, tuple(_DECIMAL_MARKS))]


def parse_encoding(text: str) -> str:
    try:
        b"\0\0\0\0".decode(text)
    except (LookupError, ValueError):
        raise InputError(f"{shown(text)} is not an encoding such as utf-8, cp1252 or gbk") from None
    return text


def to_position(value: object) -> Position:
    if isinstance(value, dict) and set(value) == set(Position._fields):
        value = [value[part] for part in Position._fields]
    return parse_position(
        "-".join(map(to_text, value)) if isinstance(value, list) else to_text(value)
    )


def to_names(value: object) -> tuple[str, ...]:
    """A list, or one text with commas."""
    items = value if isinstance(value, list | tuple) else to_text(value).split(",")
    return tuple(filter(None, map(to_text, items)))


def to_algorithms(value: object, choices: Sequence[str] = NAMES) -> tuple[str, ...]:
    """Any of `choices`, and a user's own as module:function."""
    names = to_names(value)
    if (ours := [name for name in names if not is_own(name)]) or not names:
        to_choices(ours, choices)
    return tuple(dict.fromkeys(name if is_own(name) else fold(name) for name in names))


def to_choices(value: object, choices: Sequence[str]) -> tuple[str, ...]:
    """At least one of `choices`. A repeat counts once."""
    mistakes, chosen = Mistakes(), []
    for name in dict.fromkeys(to_names(value) or ("",)):
        with mistakes.collect():
            chosen.append(_choose(name, choices))
    mistakes.raise_any()
    return tuple(dict.fromkeys(chosen))


def to_text(value: object) -> str:
    if isinstance(value, dict | list):
        raise InputError(f"one value belongs here, not {shown(value)}")
    return "" if value is None else trim(str(value))


def _choose(text: str, choices: Sequence[str]) -> str:
    if fold(text) not in choices:
        listed = ", ".join(choices)
        raise InputError(f"{shown(text)} is not one of {listed}{did_you_mean(text, choices)}")
    return fold(text)
