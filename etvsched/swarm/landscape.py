"""What the swarms ask of the thing they minimise.

A landscape is a named tuple of arrays with some of the operations below as methods. Kernels call
the functions here, and numba compiles in the method of the tuple's class: one loop serves every
landscape, with no indirect call and a working cache. A landscape that lacks a method gets the
default written here. No operation returns NaN.

Fields whose name starts with `scratch` are working memory, and each thread gets its own.
"""

from typing import Any, Protocol

from etvsched.arrays import Floats
from etvsched.compiled.kernels import dispatch_on_class, inline
from etvsched.compiled.vectors import isolated

Landscape = Any


class Objective(Protocol):
    """Something to minimise within a box."""

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest value of each coordinate."""

    def landscape(self, sources: int) -> Landscape:
        """A new landscape, with room to remember that many food sources."""


@dispatch_on_class
def evaluate(landscape: Landscape, x: Floats) -> float:
    """The cost of a point, from scratch."""
    raise NotImplementedError("every landscape defines evaluate")


@dispatch_on_class
def settle(landscape: Landscape, source: int, x: Floats) -> float:
    """The cost of a source newly placed at `x`. May remember what makes its moves cheap."""
    return evaluate(landscape, x)


@dispatch_on_class
def try_move(
    landscape: Landscape, source: int, x: Floats, cost: float, k: int, value: float, ties: bool
) -> tuple[float, bool]:
    """Price `x[k] = value`, and commit it if the cost falls, or if it stays and `ties` is set.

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
    """`try_move` on every coordinate in turn."""
    improved = False
    for k in range(len(x)):
        cost, fell = try_move(landscape, source, x, cost, k, values[k], ties)
        improved |= fell
    return cost, improved


@dispatch_on_class
def price_move(
    landscape: Landscape, source: int, x: Floats, cost: float, k: int, value: float, to_beat: float
) -> float:
    """The cost that `x[k] = value` would give. Any above `to_beat` may be given as infinity."""
    old, x[k] = x[k], value
    new_cost = evaluate(landscape, x)
    x[k] = old
    return new_cost


@dispatch_on_class
def make_move(
    landscape: Landscape, source: int, x: Floats, k: int, value: float, price: float
) -> float:
    """Commit a move that `price_move` has priced. Returns the source's cost."""
    x[k] = value
    return settle(landscape, source, x)


@dispatch_on_class
def refresh(landscape: Landscape, x: Floats, cost: float) -> float:
    """A source's cost without the rounding that pricing by differences has left in it."""
    return evaluate(landscape, x)


@dispatch_on_class
def rounding_in(landscape: Landscape, cost: float) -> float:
    """By how much two equally good points of about this cost may differ."""
    return 0.0


@inline
def is_kept(new: float, old: float, ties: bool) -> bool:
    """The greedy step."""
    return (new < old) | (ties & (new == old))


def with_own_scratch(landscape: Landscape) -> Landscape:
    fields = landscape._asdict()
    return landscape._replace(
        **{name: isolated(fields[name]) for name in fields if name.startswith("scratch")}
    )
