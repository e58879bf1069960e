"""Reads the bounds of a search in any of the forms that Python's optimisers take."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError

_ALLOWED = (
    "bounds must be one (low, high) pair of numbers for each coordinate, such as [(-5, 5)] * 10, "
    "or (lows, highs), or scipy's Bounds"
)
_CALLER_OF_MINIMIZE = 5  # frames up from the warning


def check_bounds(bounds: Any) -> tuple[Floats, Floats]:
    """The lower and the upper bounds, each of shape (dim,). Raises InputError for bad ones."""
    try:
        pairs = _as_pairs(bounds)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(_ALLOWED) from error
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError(f"{_ALLOWED}; got shape {pairs.shape}")
    for low, high in pairs.tolist():
        if not (low <= high and math.isfinite(high - low)):
            raise InputError(f"bounds ({low:g}, {high:g}) must be finite, with low ≤ high")
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _as_pairs(bounds: Any) -> Floats:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        return _side_by_side(bounds.lb, bounds.ub)
    if isinstance(bounds, Iterator):  # such as zip(lows, highs)
        bounds = list(bounds)
    if not _may_be_lows_and_highs(bounds):
        return np.array(bounds, float)
    lows_and_highs = _side_by_side(*bounds)
    if [np.shape(side) for side in bounds] != [(2,), (2,)]:
        return lows_and_highs
    pairs = lows_and_highs.T
    written_as_pairs = not isinstance(bounds, tuple) or all(type(s) is tuple for s in bounds)
    if written_as_pairs or not _is_ordered(lows_and_highs) or (pairs == lows_and_highs).all():
        return pairs
    if not _is_ordered(pairs):
        return lows_and_highs
    chosen = pairs if (pairs[:, 0] < pairs[:, 1]).any() else lows_and_highs  # no mere point
    warnings.warn(
        f"these bounds are ambiguous: two (low, high) pairs, or (lows, highs). They are read as "
        f"{_spelt(chosen)}; write that, or {_spelt(chosen.T)} if you meant the other",
        stacklevel=_CALLER_OF_MINIMIZE,
    )
    return chosen


def _may_be_lows_and_highs(bounds: Any) -> bool:
    """Two sides. A list of tuples is a list of pairs, even if those have a third number."""
    if isinstance(bounds, list) and any(isinstance(each, tuple) for each in bounds):
        return False
    return len(bounds) == 2 and max(map(np.ndim, bounds)) == 1


def _side_by_side(lows: Any, highs: Any) -> Floats:
    """One number may stand for a whole side."""
    sides = np.atleast_1d(np.array(lows, float), np.array(highs, float))
    if np.ndim(lows) and np.ndim(highs) and sides[0].shape != sides[1].shape:
        raise ValueError("the lows and the highs differ in length")
    return np.stack(np.broadcast_arrays(*sides), axis=-1)


def _is_ordered(pairs: Floats) -> bool:
    return bool((pairs[:, 0] <= pairs[:, 1]).all())


def _spelt(pairs: Floats) -> str:
    return f"[{', '.join(f'({low:g}, {high:g})' for low, high in pairs)}]"
