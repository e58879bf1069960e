"""Quantities with an optional unit, such as 120 m/min. A bare number is SI."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_TIME_SPAN
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.durations import parse_duration
from etvsched.inputs.values.numerals import POINT, NumberStyle, StoredNumber, bound, parse_number
from etvsched.inputs.values.text import fold


class Dimension(NamedTuple):
    name: str
    factors: Mapping[str, Fraction | int]  # to the SI unit, which comes first


_FOOT = Fraction("0.3048")
NUMBER = Dimension("a number", {})
LENGTH = Dimension(
    "a length", {"m": 1, "cm": Fraction(1, 100), "mm": Fraction(1, 1000), "ft": _FOOT}
)
TIME = Dimension("a time", {"s": 1, "ms": Fraction(1, 1000), "min": 60, "h": 3600, "d": 86400})
SPEED = Dimension(
    "a speed",
    {
        "m/s": 1,
        "m/min": Fraction(1, 60),
        "mm/s": Fraction(1, 1000),
        "km/h": Fraction(1000, 3600),
        "ft/s": _FOOT,
        "ft/min": _FOOT / 60,
    },
)
ACCELERATION = Dimension("an acceleration", {"m/s2": 1, "mm/s2": Fraction(1, 1000), "ft/s2": _FOOT})

_NUMBER_AND_UNIT = re.compile(r"(.*?\d\.?) ?((?!e[-+]?\d)[^\W\d_].*)")
_SPELLINGS = {
    "[ ^*]": "",
    "met(er|re)s?": "m",
    "sec(ond)?s?": "s",
    "min(ute)?s?": "min",
    "h(ou)?rs?": "h",
    "/s/s": "/s2",
}
_TIME_WORDS = {
    "s": r"s|se[ck]s?|seconde?s?|sekunden?|秒钟?|초|″|′′|''",
    "ms": "ms|msecs?|milliseconds?|毫秒",
    "min": "m|mn|mins?|minut(es?|en|os?)|分[钟鐘間]?|분|мин|['′]",
    "h": "h|hrs?|hours?|std|stunden?|heures?|horas?|小[时時]|時間|시간|ч",
    "d": "d|days?|tage?|jours?|天",
}


def time_unit(word: str) -> str | None:
    """`min` for Minutes, Min. or 分钟."""
    word = fold(word).removesuffix(".")
    return next((unit for unit, words in _TIME_WORDS.items() if re.fullmatch(words, word)), None)


def parse_quantity(
    text: str, dimension: Dimension, least: float, most: float, style: NumberStyle = POINT
) -> float:
    """The value in the SI unit of `dimension`, which must lie from `least` to `most`."""
    factor: Fraction | int = 1
    value = (
        parse_duration(fold(text))
        if dimension is TIME and not text.replace(".", "").isdigit()
        else None
    )
    if value is None:
        amount, factor = _split_unit(text, dimension)
        value = _parse_ratio(amount, POINT if isinstance(text, StoredNumber) else style)
    if value is None or abs(value) > 1e300 or not least <= float(value * factor) <= most:
        unit = next(iter(dimension.factors), "")
        span = f"from {bound(least)} to {bound(most)} {unit}".strip()
        raise InputError(f"{shown(text)} is not {dimension.name} {span}")
    return float(value * factor)


def parse_time_span(text: str, style: NumberStyle = POINT, most: float = MAX_TIME_SPAN) -> float:
    """The seconds of a length of time: 120, 2 min or 0:02:00."""
    if re.fullmatch(r"[0-9]{1,3}:[0-5][0-9]", text):
        raise InputError(
            f"{shown(text)} may be hours or minutes; give a unit, as in 2 min, or write 0:02:00"
        )
    if parts := re.fullmatch(r"([0-9]{1,2}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)", text):
        return int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3])
    return parse_quantity(text, TIME, 0, most, style)


def _split_unit(text: str, dimension: Dimension) -> tuple[str, Fraction | int]:
    parts = _NUMBER_AND_UNIT.fullmatch(fold(text))
    if not parts or not dimension.factors:
        return text, 1
    unit = parts[2]
    for spelling, standard in _SPELLINGS.items():
        unit = re.sub(spelling, standard, unit)
    if dimension is TIME and unit != "m":  # typed out, 15 m may be a length in the wrong place
        unit = time_unit(unit) or unit
    if unit not in dimension.factors:
        raise InputError(
            f"{shown(text)} has the unit {shown(parts[2])}; "
            f"{dimension.name} takes {', '.join(dimension.factors)}"
        )
    return parts[1], dimension.factors[unit]


def _parse_ratio(text: str, style: NumberStyle) -> Fraction | None:
    """A number, or a ratio of two such as 1/3."""
    if "/" not in text:
        return parse_number(text, style)
    top, bottom = (parse_number(part, style) for part in text.split("/", 1))
    return top / bottom if top is not None and bottom else None
