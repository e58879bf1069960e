"""The bounds of a search."""

from typing import NamedTuple

from etvsched.arrays import Floats
from etvsched.compiled.kernels import inline
from etvsched.compiled.streams import Streams, draw, unit
from etvsched.compiled.vectors import clamp


class Box(NamedTuple):
    low: Floats
    high: Floats


@inline
def place_at_random(box: Box, streams: Streams, evaluation: int, x: Floats) -> None:
    for k in range(len(x)):
        share = unit(draw(streams.place, evaluation * len(x) + k))
        x[k] = clamp(box.low[k] + share * (box.high[k] - box.low[k]), box.low[k], box.high[k])
