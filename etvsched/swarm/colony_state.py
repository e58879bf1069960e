"""The four variants of the bee colony, and the arrays that a colony works in."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.streams import Streams
from etvsched.compiled.vectors import isolated
from etvsched.swarm.box import Box
from etvsched.swarm.moves import Moves
from etvsched.swarm.visits import EVERY, ONE, SOME, Visits


class Variant(NamedTuple):
    """How many coordinates a bee of each kind tries on a visit: `ONE`, `SOME` or `EVERY`."""

    employed_reach: int
    onlooker_reach: int
    parallel: bool  # partners come from a snapshot taken when the phase starts


VARIANTS = {
    "abc": Variant(ONE, ONE, parallel=False),
    "fdabc": Variant(EVERY, EVERY, parallel=False),
    "pfdabc": Variant(EVERY, EVERY, parallel=True),
    "rmdabc": Variant(SOME, ONE, parallel=False),
}


class Colony(NamedTuple):
    """The food sources and the settings of one trial, shared by all its threads."""

    variant: Variant
    limit: int
    accept_ties: bool
    box: Box
    streams: Streams
    positions: Floats  # (sources, dim)
    costs: Floats  # (sources,)
    trials: Ints  # (sources,) visits since the last improvement
    versions: Ints  # (sources,) rises when a sweep or a scout may have changed the position


class Workspace(NamedTuple):
    """The arrays that each thread has to itself."""

    visits: Visits
    moves: Moves
    partners: Floats  # the colony's positions, flat: the live ones, or a snapshot
    copied: Ints  # (sources,) the editions in the snapshot

    @classmethod
    def beside(cls, colony: Colony) -> "Workspace":
        sources, dim = colony.positions.shape
        live = colony.positions.reshape(-1)
        return cls(
            Visits.empty(sources),
            Moves.empty(sources, dim),
            partners=isolated(live) if colony.variant.parallel else live,
            copied=isolated(np.zeros(sources, np.int64)),
        )
