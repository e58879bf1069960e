"""A function in which each coordinate is linked to its two neighbours, in a chain or a ring."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import pick, select
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import copy, total, unsigned
from etvsched.swarm.formulas.by_number import closing_link, is_ring, link
from etvsched.swarm.landscape import is_kept
from etvsched.swarm.landscapes.running_total import lowered

_FELL, _KEPT = 1, 2  # the bits of a move's outcome


class Linked(NamedTuple):
    """The landscape of a `SumOfLinks` of two coordinates or more."""

    # As long as the function's number, which is thus a part of the type, and a constant in the
    # kernel. A move has four links, and choosing their formula would slow it by a fourteenth.
    formula_tag: tuple[int, ...]
    shift: Floats  # (dim,)
    fresh_sums: Floats  # (sources,)
    scratch_links: Floats  # (4, dim + 1) link k joins coordinates k - 1 and k; a chain's ends are 0
    scratch_outcomes: Ints  # (dim,)
    scratch_x: Floats

    @classmethod
    def build(cls, formula: int, shift: Floats, sources: int) -> "Linked":
        dim = len(shift)
        links, outcomes = np.zeros((4, dim + 1)), np.zeros(dim, np.int64)
        return cls((0,) * formula, shift, np.zeros(sources), links, outcomes, np.zeros(dim))

    def evaluate(self, x: Floats) -> float:
        return _value(self, x)

    def evaluate_source(self, source: int, x: Floats) -> float:
        return _sum_afresh(self, source, x)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        formula, at, last = len(self.formula_tag), unsigned(k), len(x) - 1
        z_old, z_new = x[at] - self.shift[at], value - self.shift[at]
        old = new = 0.0
        if k > 0 or is_ring(formula):
            before = unsigned(k - 1 if k > 0 else last)
            left = x[before] - self.shift[before]
            old, new = link(formula, left, z_old), link(formula, left, z_new)
        if k < last or is_ring(formula):
            after = unsigned(k + 1 if k < last else 0)
            right = x[after] - self.shift[after]
            old, new = old + link(formula, z_old, right), new + link(formula, z_new, right)
        x[at] = pick(is_kept(new, old, ties), value, x[at])
        cost, stale = lowered(cost, old, new, self.fresh_sums[unsigned(source)])
        return (_sum_afresh(self, source, x) if stale else cost), new < old

    def try_sweep(
        self, source: int, x: Floats, cost: float, values: Floats, ties: bool
    ) -> tuple[float, bool]:
        """A move's cost depends on whether the move before it was kept. So both cases are
        evaluated, with vector instructions, and only the choice between them is made in turn.
        """
        links, outcomes = self.scratch_links, self.scratch_outcomes
        old_old, old_new, new_old, new_new = links[0], links[1], links[2], links[3]
        _fill_links(self, x, x, old_old)
        _fill_links(self, x, values, old_new)
        _fill_links(self, values, x, new_old)
        _fill_links(self, values, values, new_new)
        if is_ring(len(self.formula_tag)):
            _close_ring(self, x, values, ties)
        for k in range(len(x)):
            if_dropped = _outcome(old_new[k] + new_old[k + 1], old_old[k] + old_old[k + 1], ties)
            if_kept = _outcome(new_new[k] + new_old[k + 1], new_old[k] + old_old[k + 1], ties)
            outcomes[k] = if_dropped | if_kept << _KEPT
        outcome = 0
        for k in range(len(x)):
            outcome = outcomes[k] = outcomes[k] >> (outcome & _KEPT)
        gains, kept = 0, self.scratch_x
        for k in range(len(x)):
            kept[k] = select(outcomes[k] & _KEPT != 0, values[k], x[k])
            gains += outcomes[k] & _FELL
        copy(kept, x)  # choosing in place would compile to masked stores, which are slow
        return (_sum_afresh(self, source, x) if gains else cost), gains > 0


@inline
def _close_ring(landscape: Linked, x: Floats, values: Floats, ties: bool) -> None:
    """The first move meets the last coordinate as it was; the last meets the first as it ends."""
    links, end = landscape.scratch_links, len(x)
    old_old, old_new, new_old = links[0], links[1], links[2]
    old_old[0], old_new[0] = _closing(landscape, x, x), _closing(landscape, x, values)
    first = values if is_kept(old_new[0] + new_old[1], old_old[0] + old_old[1], ties) else x
    old_old[end], new_old[end] = _closing(landscape, x, first), _closing(landscape, values, first)


@inline
def _outcome(new: float, old: float, ties: bool) -> int:
    return select(new < old, _FELL | _KEPT, 0) | select(new == old, _KEPT * ties, 0)


@inline
def _fill_links(landscape: Linked, left: Floats, right: Floats, links: Floats) -> None:
    formula, shift = len(landscape.formula_tag), landscape.shift
    for k in range(len(shift) - 1):
        links[k + 1] = link(formula, left[k] - shift[k], right[k + 1] - shift[k + 1])


@inline
def _closing(landscape: Linked, left: Floats, right: Floats) -> float:
    shift = landscape.shift
    return closing_link(len(landscape.formula_tag), left[-1] - shift[-1], right[0] - shift[0])


@inline
def _value(landscape: Linked, x: Floats) -> float:
    links = landscape.scratch_links[0]
    _fill_links(landscape, x, x, links)
    if is_ring(len(landscape.formula_tag)):
        links[0], links[len(x)] = 0.0, _closing(landscape, x, x)
    return total(links)


@inline
def _sum_afresh(landscape: Linked, source: int, x: Floats) -> float:
    landscape.fresh_sums[source] = _value(landscape, x)
    return landscape.fresh_sums[source]
