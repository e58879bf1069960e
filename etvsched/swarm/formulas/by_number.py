"""The table's formulas as compiled code that takes a function's number.

One kernel can thus serve many functions, which spares compiling.
"""

from collections.abc import Callable
from typing import Any

from etvsched.arrays import Floats
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.vectors import total
from etvsched.swarm.formulas.table import FUNCTIONS, SumOfLinks, SumOfTerms

Compiled = Callable[..., Any]

_NUMBERED = list(enumerate(FUNCTIONS.values()))
_TERMS = {number: f.term for number, f in _NUMBERED if isinstance(f, SumOfTerms)}
_LINKS = {number: f.link for number, f in _NUMBERED if isinstance(f, SumOfLinks)}
# Sets of numbers, as bits
_LINKED = sum(1 << number for number in _LINKS)
_RINGS = sum(1 << number for number, f in _NUMBERED if isinstance(f, SumOfLinks) and f.ring)


def _switch(name: str, cases: dict[int, Compiled]) -> Compiled:
    """`f(number, *args)`, which calls `cases[number](*args)` through a chain of ifs."""
    (own, case), *others = cases.items()
    otherwise = _switch(name, dict(others)) if others else case

    def last(number: int, *args: Any) -> Any:
        return case(*args)

    def choose(number: int, *args: Any) -> Any:
        return case(*args) if number == own else otherwise(number, *args)

    return inline(_named(f"{name}_from_{own}", choose if others else last))


def _for_each(number: int, formula: Compiled) -> Compiled:
    """A loop of its own for each formula is free of branches, and vectorises."""

    def terms(z: Floats, out: Floats) -> None:
        for k in range(len(z)):
            out[k] = formula(k, z[k])

    def links(z: Floats, out: Floats) -> None:
        for k in range(len(z) - 1):
            out[k] = formula(z[k], z[k + 1])

    return inline(_named(f"fill_{number}", links if number in _LINKS else terms))


def _named(name: str, function: Compiled) -> Compiled:
    function.__name__ = function.__qualname__ = name  # numba names machine code after it
    return function


term = _switch("term", _TERMS)  # (formula, k, z)
link = _switch("link", _LINKS)  # (formula, z, following)
_fill_terms = _switch("fill_terms", {n: _for_each(n, each) for n, each in _TERMS.items()})
_fill_links = _switch("fill_links", {n: _for_each(n, each) for n, each in _LINKS.items()})


@inline
def is_linked(formula: int) -> bool:
    return _LINKED >> formula & 1 == 1


@inline
def is_ring(formula: int) -> bool:
    return _RINGS >> formula & 1 == 1


@helper
def fill_terms(formula: int, z: Floats, terms: Floats) -> None:
    _fill_terms(formula, z, terms)


@inline
def closing_link(formula: int, last: float, first: float) -> float:
    return link(formula, last, first) if is_ring(formula) else 0.0


@inline
def function_value(formula: int, z: Floats, parts: Floats) -> float:
    """f(z). Leaves in `parts[k]` the term of z[k], or its link to the next. Both are (dim,)."""
    if is_linked(formula):
        _fill_links(formula, z, parts)
        parts[len(z) - 1] = closing_link(formula, z[len(z) - 1], z[0])
    else:
        fill_terms(formula, z, parts)
    return total(parts)
