"""The objective as the swarm kernels see it: full and incremental (delta) evaluation.

A landscape is a named tuple of arrays with some of the operations below as methods. Kernels call
the functions here, and numba compiles in the method of the tuple's class: one loop serves every
landscape, with no indirect call and a working cache. A landscape that lacks a method gets the
default written here. No operation returns NaN.

`x` has shape (dim,), and is the position of food source number `source`, whose cost is `cost`.
Fields whose name starts with `scratch` are working memory, and each thread gets its own.
"""

from typing import Any, Protocol

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import dispatch_on_class, inline, kernel
from etvsched.compiled.vectors import isolated

Landscape = Any


class Objective(Protocol):
    """Something to minimise within a box."""

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The lower and the upper bounds, each of shape (dim,)."""

    def landscape(self, sources: int) -> Landscape:
        """A new landscape, with room to remember that many food sources."""


@dispatch_on_class
def evaluate(landscape: Landscape, x: Floats) -> float:
    """The cost of a point, from scratch."""
    raise NotImplementedError("every landscape defines evaluate")


@dispatch_on_class
def evaluate_source(landscape: Landscape, source: int, x: Floats) -> float:
    """The cost of a source newly placed at `x`. May store what makes its moves cheap."""
    return evaluate(landscape, x)


@dispatch_on_class
def try_move(
    landscape: Landscape, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
) -> tuple[float, bool]:
    """Evaluate `x[k] = value`, and keep it if the cost falls, or if it stays and `ties` is set.

    Returns the source's cost and whether it fell.
    """
    old, x[k] = x[k], value
    new_cost = evaluate(landscape, x)
    if is_kept(new_cost, cost, ties):
        return new_cost, new_cost < cost
    x[k] = old
    return cost, False


@dispatch_on_class
def try_sweep(
    landscape: Landscape, source: int, x: Floats, cost: float, values: Floats, ties: bool
) -> tuple[float, bool]:
    """`try_move` with `values[k]` for every coordinate k in turn."""
    improved = False
    for k in range(len(x)):
        cost, fell = try_move(landscape, source, x, cost, k, values[k], ties)
        improved |= fell
    return cost, improved


@dispatch_on_class
def evaluate_move(
    landscape: Landscape, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
) -> float:
    """The cost that `x[k] = value` would give. Any above `to_beat` may be given as infinity."""
    old, x[k] = x[k], value
    new_cost = evaluate(landscape, x)
    x[k] = old
    return new_cost


@dispatch_on_class
def make_move(
    landscape: Landscape, source: int, x: Floats, k: int, value: float, new_cost: float
) -> float:
    """Apply a move for which `evaluate_move` gave `new_cost`. Returns the source's cost."""
    x[k] = value
    return evaluate_source(landscape, source, x)


@dispatch_on_class
def exact_cost(landscape: Landscape, x: Floats, cost: float) -> float:
    """The cost of `x` without the rounding error that delta evaluation has left in `cost`."""
    return evaluate(landscape, x)


@dispatch_on_class
def rounding_in(landscape: Landscape, cost: float) -> float:
    """By how much two equally good points of about this cost may differ."""
    return 0.0


@inline
def is_kept(new: float, old: float, ties: bool) -> bool:
    """Greedy selection: whether a point of cost `new` replaces one of cost `old`."""
    return (new < old) | (ties & (new == old))


@kernel
def evaluate_rows(landscape: Landscape, points: Floats, costs: Floats) -> None:
    """Fill `costs` (n,) with the cost of each row of `points` (n, dim)."""
    for row in range(len(points)):
        costs[row] = evaluate(landscape, points[row])


@kernel
def final_cost(landscape: Landscape, x: Floats, cost: float) -> float:
    """`exact_cost`, for a caller in Python."""
    return exact_cost(landscape, x, cost)


def with_own_scratch(landscape: Landscape) -> Landscape:
    """A copy for one thread, which shares all arrays but the working memory."""
    fields = landscape._asdict()
    return landscape._replace(
        **{name: _own(fields[name]) for name in fields if name.startswith("scratch")}
    )


def _own(scratch: Any) -> Any:
    """Working memory is an array, or None, or an object that can `copy` itself."""
    return isolated(scratch) if isinstance(scratch, np.ndarray) else scratch and scratch.copy()
