"""Values of Python, NumPy and pandas as the text that a file would hold. It imports neither."""

from collections.abc import Collection, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from etvsched.inputs.values.cells import in_seconds
from etvsched.inputs.values.numerals import StoredNumber
from etvsched.inputs.values.text import trim

_EXACT_FLOATS = 2**53  # whole numbers beyond this have lost digits


def is_frame(value: object) -> bool:
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def is_missing(value: Any) -> bool:
    """None, NaN, NaT or NA."""
    if value is None or type(value).__name__ == "NAType":
        return True
    return not is_list(value) and bool(value != value)


def is_list(value: Any) -> bool:
    """A list, tuple, range, set, array or series."""
    is_collection = isinstance(value, Collection) and getattr(value, "ndim", 1) > 0
    return is_collection and not isinstance(value, str | bytes | Mapping)


def text_of(value: Any) -> str:
    """One value. A whole float loses its point: pandas makes floats of ids beside a NaN."""
    if isinstance(value, str):
        return trim(str.__str__(value))
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if kind in ("M", "m"):
        value = value.astype(f"{kind}8[us]").item()
    elif kind == "b" or (kind and not isinstance(value, Real)):
        value = value.item()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, timedelta):
        return in_seconds(value)
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real | Decimal):
        is_whole = float(value).is_integer() and abs(float(value)) <= _EXACT_FLOATS
        return str(int(float(value))) if is_whole else StoredNumber(value)
    return trim(value.decode(errors="replace") if isinstance(value, bytes) else str(value))


def frame_rows(frame: Any) -> list[list[str]]:
    """A data frame's headings, and then its rows. A named index counts as a column."""
    names = frame.index.names
    levels = [at for at, name in enumerate(names) if name is not None and name not in frame.columns]
    headings = [*(names[at] for at in levels), *frame.columns]
    columns = [frame.index.get_level_values(at) for at in levels]
    columns += [frame.iloc[:, at] for at in range(frame.shape[1])]
    cells = [
        [_cell(value, "-" if heading == "slot" else "|") for value in column]
        for heading, column in zip(headings, columns, strict=True)
    ]
    return [[_cell(heading, " ") for heading in headings], *map(list, zip(*cells, strict=True))]


def _cell(value: Any, joint: str) -> str:
    if is_list(value):
        return joint.join(filter(None, (_cell(item, joint) for item in value)))
    return "" if is_missing(value) else text_of(value)
