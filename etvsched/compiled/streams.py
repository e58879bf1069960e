"""Counter-based random numbers: draw n of a stream is a hash of n, as in SplitMix64.

A draw needs no state, so loops over draws vectorise and threads agree on every number.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.compiled.kernels import inline

Bits = Any  # a uint64

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)
_SIGN_BITS = np.uint64(0x8000000080000000)
_LOW_HALF = np.uint64(0xFFFFFFFF)


class Streams(NamedTuple):
    """The key of one stream for each kind of decision."""

    place: Bits
    move: Bits
    coordinate: Bits
    move_count: Bits
    onlooker: Bits

    @classmethod
    def from_seed(cls, seed: int) -> "Streams":
        return cls(*np.random.SeedSequence(seed).generate_state(len(cls._fields), np.uint64))


@inline
def draw(key: Bits, counter: int) -> Bits:
    """The 64 random bits at position `counter` of the stream `key`."""
    bits = key + np.uint64(counter) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return bits ^ (bits >> np.uint64(31))


@inline
def unit(bits: Bits) -> Any:
    """Uniform in [0, 1), from 53 bits."""
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inline
def signed_unit(bits: Bits) -> Any:
    """Uniform in [-1, 1), from the high half."""
    return np.int32(bits >> np.uint64(32)) * 2.0**-31


@inline
def unit_pair(bits: Bits) -> tuple[Any, Any]:
    """Two numbers uniform in [0, 1), one from each half."""
    signed = bits ^ _SIGN_BITS  # only signed halves convert in vector instructions
    return np.int32(signed >> np.uint64(32)) * 2.0**-32 + 0.5, np.int32(signed) * 2.0**-32 + 0.5


@inline
def below(bits: Bits, bound: int) -> Any:
    """Uniform in 0 .. bound - 1, from the low half."""
    return np.int64(((bits & _LOW_HALF) * (np.uint64(bound) & _LOW_HALF)) >> np.uint64(32))
