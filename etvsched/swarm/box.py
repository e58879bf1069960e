"""Box constraints, for the kernels."""

from typing import NamedTuple

from etvsched.arrays import Floats
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Streams, draw, unit
from etvsched.compiled.vectors import clamp


class Box(NamedTuple):
    """The lower and the upper bound of each coordinate, both of shape (dim,)."""

    low: Floats
    high: Floats


@inline
def place_at_random(box: Box, streams: Streams, evaluation: int, x: Floats) -> None:
    """Fill `x` with a uniform point of the box. The evaluation's number fixes the draws."""
    for k in range(len(x)):
        share = unit(draw(streams.place, evaluation * len(x) + k))
        x[k] = clamp(box.low[k] + share * (box.high[k] - box.low[k]), box.low[k], box.high[k])
