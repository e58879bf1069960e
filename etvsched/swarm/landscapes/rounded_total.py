"""A function whose moves are judged by the rounded sum of all its parts, as a plain program does.

A gain too small to show in that sum is lost. Most moves are plainly worse, and need no sum.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import total, unsigned
from etvsched.swarm.formulas.by_number import (
    closing_link,
    function_value,
    is_linked,
    link,
    term,
)
from etvsched.swarm.landscape import is_kept

_SUM_ERROR = 1e-11  # relative; more than rounding can do to a sum of 10,000 parts


class RoundedTotal(NamedTuple):
    """The landscape of an unrotated function under the published rules."""

    formula: int
    shift: Floats  # (dim,)
    parts: Floats  # (sources, dim) as `function_value` leaves them
    scratch_z: Floats
    scratch_parts: Floats

    @classmethod
    def build(cls, formula: int, shift: Floats, sources: int) -> "RoundedTotal":
        dim = len(shift)
        return cls(formula, shift, np.zeros((sources, dim)), np.zeros(dim), np.zeros(dim))

    def evaluate(self, x: Floats) -> float:
        return _value(self, x, self.scratch_parts)

    def evaluate_source(self, source: int, x: Floats) -> float:
        return _value(self, x, self.parts[source])

    def evaluate_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
    ) -> float:
        parts = self.parts[unsigned(source)]
        return _total_with(parts, _change(self, parts, x, k, value), cost, to_beat)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        parts = self.parts[unsigned(source)]
        change = _change(self, parts, x, k, value)
        new_cost = _total_with(parts, change, cost, cost)
        if not is_kept(new_cost, cost, ties):
            return cost, False
        _apply(parts, change)
        x[unsigned(k)] = value
        return new_cost, new_cost < cost


class _Change(NamedTuple):
    """The new values of the two parts that a move can touch."""

    before: int
    link_before: float
    at: int
    part: float


@inline
def _change(landscape: RoundedTotal, parts: Floats, x: Floats, k: int, value: float) -> _Change:
    formula, shift, last = landscape.formula, landscape.shift, len(x) - 1
    z, before = value - shift[k], k - 1 if k > 0 else last
    if not is_linked(formula):
        return _Change(before, parts[before], k, term(formula, k, z))
    left = x[before] - shift[before]
    link_before = link(formula, left, z) if k > 0 else closing_link(formula, left, z)
    if k < last:
        return _Change(before, link_before, k, link(formula, z, x[k + 1] - shift[k + 1]))
    return _Change(before, link_before, k, closing_link(formula, z, x[0] - shift[0] if k else z))


@inline
def _total_with(parts: Floats, change: _Change, cost: float, to_beat: float) -> float:
    """The rounded sum after the change, or infinity if that is sure to exceed `to_beat`."""
    undo = _Change(change.before, parts[change.before], change.at, parts[change.at])
    rise = change.part - undo.part
    if change.before != change.at:
        rise += change.link_before - undo.link_before
    if cost + rise > to_beat + _SUM_ERROR * cost:
        return np.inf
    if change.part == undo.part and change.link_before == undo.link_before:
        return cost
    _apply(parts, change)
    new_cost = total(parts)
    _apply(parts, undo)
    return new_cost


@inline
def _apply(parts: Floats, change: _Change) -> None:
    parts[unsigned(change.before)] = change.link_before
    parts[unsigned(change.at)] = change.part


@inline
def _value(landscape: RoundedTotal, x: Floats, parts: Floats) -> float:
    for k in range(len(x)):
        landscape.scratch_z[k] = x[k] - landscape.shift[k]
    return function_value(landscape.formula, landscape.scratch_z, parts)
