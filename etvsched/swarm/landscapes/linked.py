"""A function in which each coordinate is linked to its two neighbours, in a chain or a ring."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.intrinsics import pick, select
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import copy, total, unsigned
from etvsched.swarm.formulas.by_number import closing_link, fill_links, is_ring, link
from etvsched.swarm.landscape import is_kept
from etvsched.swarm.landscapes.running_total import lowered

_FELL, _KEPT = 1, 2  # the bits of a verdict


class Linked(NamedTuple):
    """Of two coordinates or more."""

    formula: int
    shift: Floats  # (dim,)
    fresh_sums: Floats  # (sources,)
    scratch_links: Floats  # (4, dim + 1) link k joins coordinates k - 1 and k; a chain's ends are 0
    scratch_verdicts: Ints  # (dim,)
    scratch_old: Floats  # (dim,) shifted
    scratch_new: Floats

    @classmethod
    def build(cls, formula: int, shift: Floats, sources: int) -> "Linked":
        dim = len(shift)
        links, verdicts = np.zeros((4, dim + 1)), np.zeros(dim, np.int64)
        return cls(formula, shift, np.zeros(sources), links, verdicts, np.zeros(dim), np.zeros(dim))

    def evaluate(self, x: Floats) -> float:
        return _value(self, x)

    def settle(self, source: int, x: Floats) -> float:
        return _sum_afresh(self, source, x)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        formula, at, last = self.formula, unsigned(k), len(x) - 1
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
        """A move's price depends on whether the move before it was kept. So both cases are
        priced, with vector instructions, and only the choice between them is made in turn.
        """
        links, verdicts = self.scratch_links, self.scratch_verdicts
        old, new = _shifted(self, x, self.scratch_old), _shifted(self, values, self.scratch_new)
        old_old, old_new, new_old, new_new = links[0], links[1], links[2], links[3]
        fill_links(self.formula, old, old[1:], old_old[1:])
        fill_links(self.formula, old, new[1:], old_new[1:])
        fill_links(self.formula, new, old[1:], new_old[1:])
        fill_links(self.formula, new, new[1:], new_new[1:])
        if is_ring(self.formula):
            _close_ring(self, old, new, ties)
        for k in range(len(x)):
            if_dropped = _verdict(old_new[k] + new_old[k + 1], old_old[k] + old_old[k + 1], ties)
            if_kept = _verdict(new_new[k] + new_old[k + 1], new_old[k] + old_old[k + 1], ties)
            verdicts[k] = if_dropped | if_kept << _KEPT
        verdict = 0
        for k in range(len(x)):
            verdict = verdicts[k] = verdicts[k] >> (verdict & _KEPT)
        gains, kept = 0, self.scratch_new
        for k in range(len(x)):
            kept[k] = select(verdicts[k] & _KEPT != 0, values[k], x[k])
            gains += verdicts[k] & _FELL
        copy(kept, x)  # choosing in place would compile to masked stores, which are slow
        return (_sum_afresh(self, source, x) if gains else cost), gains > 0


@inline
def _close_ring(landscape: Linked, old: Floats, new: Floats, ties: bool) -> None:
    """The first move meets the last coordinate as it was; the last meets the first as it ends."""
    formula, links, last = landscape.formula, landscape.scratch_links, len(old) - 1
    old_old, old_new, new_old = links[0], links[1], links[2]
    old_old[0], old_new[0] = link(formula, old[last], old[0]), link(formula, old[last], new[0])
    first = new[0] if is_kept(old_new[0] + new_old[1], old_old[0] + old_old[1], ties) else old[0]
    old_old[last + 1] = link(formula, old[last], first)
    new_old[last + 1] = link(formula, new[last], first)


@inline
def _verdict(new: float, old: float, ties: bool) -> int:
    return select(new < old, _FELL | _KEPT, select(new == old, _KEPT * ties, 0))


@inline
def _shifted(landscape: Linked, x: Floats, z: Floats) -> Floats:
    for k in range(len(x)):
        z[k] = x[k] - landscape.shift[k]
    return z


@inline
def _value(landscape: Linked, x: Floats) -> float:
    z, links = _shifted(landscape, x, landscape.scratch_old), landscape.scratch_links[0]
    fill_links(landscape.formula, z, z[1:], links[1:])
    links[0], links[len(z)] = 0.0, closing_link(landscape.formula, z[len(z) - 1], z[0])
    return total(links)


@inline
def _sum_afresh(landscape: Linked, source: int, x: Floats) -> float:
    landscape.fresh_sums[source] = _value(landscape, x)
    return landscape.fresh_sums[source]
