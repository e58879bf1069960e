"""A function that is a sum of one term for each coordinate."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.intrinsics import pick, select
from etvsched.compiled.kernels import inline
from etvsched.compiled.vectors import copy, total, unsigned
from etvsched.swarm.formulas.by_number import fill_terms, term
from etvsched.swarm.landscape import is_kept
from etvsched.swarm.landscapes.running_total import lowered


class Separable(NamedTuple):
    """The landscape of a `SumOfTerms`, in which a move changes one term: O(1)."""

    formula: int
    shift: Floats  # (dim,)
    terms: Floats  # (sources, dim)
    fresh_sums: Floats  # (sources,)
    scratch_z: Floats
    scratch_terms: Floats

    @classmethod
    def build(cls, formula: int, shift: Floats, sources: int) -> "Separable":
        dim = len(shift)
        terms = np.zeros((sources, dim))
        return cls(formula, shift, terms, np.zeros(sources), np.zeros(dim), np.zeros(dim))

    def evaluate(self, x: Floats) -> float:
        _terms_at(self, x, self.scratch_terms)
        return total(self.scratch_terms)

    def evaluate_source(self, source: int, x: Floats) -> float:
        _terms_at(self, x, self.terms[source])
        return _sum_afresh(self, source)

    def try_move(
        self, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
    ) -> tuple[float, bool]:
        row, at = unsigned(source), unsigned(k)
        old, new = self.terms[row, at], term(self.formula, at, value - self.shift[at])
        x[at] = pick(is_kept(new, old, ties), value, x[at])
        self.terms[row, at] = select(new < old, new, old)
        cost, stale = lowered(cost, old, new, self.fresh_sums[row])
        return (_sum_afresh(self, source) if stale else cost), new < old

    def try_sweep(
        self, source: int, x: Floats, cost: float, values: Floats, ties: bool
    ) -> tuple[float, bool]:
        old, new, kept = self.terms[unsigned(source)], self.scratch_terms, self.scratch_z
        _terms_at(self, values, new)
        gains = 0
        for k in range(len(x)):
            gains += new[k] < old[k]
            kept[k] = select(is_kept(new[k], old[k], ties), values[k], x[k])
            old[k] = select(new[k] < old[k], new[k], old[k])
        copy(kept, x)  # choosing in place would compile to masked stores, which are slow
        return (_sum_afresh(self, source) if gains else cost), gains > 0


@inline
def _terms_at(landscape: Separable, x: Floats, terms: Floats) -> None:
    for k in range(len(x)):
        landscape.scratch_z[k] = x[k] - landscape.shift[k]
    fill_terms(landscape.formula, landscape.scratch_z, terms)


@inline
def _sum_afresh(landscape: Separable, source: int) -> float:
    landscape.fresh_sums[source] = total(landscape.terms[source])
    return landscape.fresh_sums[source]
