"""Guessing `table.slot_format` from sample codes and the size of the rack."""

import re
from collections.abc import Sequence
from itertools import permutations
from string import ascii_uppercase

from etvsched.model.layout import Position

_PARTS = re.compile(r"([0-9]+|[A-Z]+)")


def guess_slot_format(codes: Sequence[str], size: Position) -> str | None:
    """The first assignment of the codes' parts to row, layer and column that fits the rack."""
    split = [_PARTS.split(code.upper()) for code in codes]
    if not split or len({tuple(pieces[::2]) for pieces in split}) > 1:
        return None
    pieces = split[0]
    values = {at: {other[at] for other in split} for at in range(1, len(pieces), 2)}
    fields = [at for at, found in values.items() if all(map(_number, found))]
    if sum(pieces[at].isdigit() for at in fields) >= 3:  # the letters of R1-N2-K02 are labels
        fields = [at for at in fields if not _is_label(pieces, at) or len(values[at]) > 1]
    while len(fields) > 3 and len(values[fields[0]]) == 1:  # a prefix, such as the building
        del fields[0]
    names = Position._fields[-len(fields) :] if len(fields) in (2, 3) else ()
    if not names or (len(names) == 2 and size.row > 1):
        return None
    if any(len(found) > 1 for at, found in values.items() if at not in fields):
        return None
    for order in permutations(names):
        limits = {at: getattr(size, name) for at, name in zip(fields, order, strict=True)}
        if all(max(map(_number, values[at])) <= most for at, most in limits.items()):
            for at, name in zip(fields, order, strict=True):
                pieces[at] = f"{{{name}{_form(values[at], limits[at])}}}"
            return "".join(pieces)
    return None


def _is_label(pieces: Sequence[str], at: int) -> bool:
    """Whether this part is of letters, with a number right behind them."""
    return pieces[at].isalpha() and not pieces[at + 1] and at + 2 < len(pieces)


def _number(part: str) -> int:
    """0 for what cannot be a row, a layer or a column."""
    return int(part[:9]) if part.isdigit() else (len(part) == 1) * (ascii_uppercase.find(part) + 1)


def _form(parts: set[str], most: int) -> str:
    if not all(map(str.isdigit, parts)):
        return f":{ascii_uppercase[:most]}"
    padded = [part for part in parts if part.startswith("0")]
    return f":0{len(padded[0])}" if padded else ""
