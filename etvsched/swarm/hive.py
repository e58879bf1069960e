"""The four variants of the colony, and the memory that a colony works in."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.streams import Streams
from etvsched.compiled.vectors import isolated
from etvsched.swarm.box import Box
from etvsched.swarm.moves import Moves
from etvsched.swarm.visits import EVERY, ONE, SOME, Visits
from etvsched.swarm_settings import SwarmSettings


class Variant(NamedTuple):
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
    variant: Variant
    limit: int
    accept_ties: bool
    box: Box
    streams: Streams
    positions: Floats  # (sources, dim)
    costs: Floats  # (sources,)
    trials: Ints  # (sources,) visits since the last improvement
    editions: Ints  # (sources,) rises when a sweep or a scout may have changed the position

    @classmethod
    def empty(cls, algorithm: str, settings: SwarmSettings, box: Box, seed: int) -> "Colony":
        sources = settings.swarm_size // 2
        return cls(
            VARIANTS[algorithm],
            settings.limit,
            settings.accept_ties,
            box,
            Streams.from_seed(seed),
            positions=isolated(np.zeros((sources, len(box.low)))),
            costs=np.full(sources, np.inf),
            trials=np.zeros(sources, np.int64),
            editions=np.zeros(sources, np.int64),
        )


class Workspace(NamedTuple):
    """One thread's own memory."""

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
