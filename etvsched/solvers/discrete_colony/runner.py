"""Runs a trial of the discrete bee colony."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from etvsched.compiled.streams import Streams
from etvsched.solvers.discrete_colony.colony import DiscreteColony, advance_discrete_colony
from etvsched.solvers.discrete_colony.moves import (
    ENTRY,
    move_buffer,
)
from etvsched.solvers.discrete_colony.tours import keys_of, tours_on
from etvsched.swarm import trial
from etvsched.swarm.box import Box
from etvsched.swarm.landscape import Objective
from etvsched.swarm.progress import UNLIMITED
from etvsched.swarm.search import Minimum
from etvsched.swarm_settings import SwarmSettings

_BEES_PER_SOURCE = 100  # a few sources that are searched deeply do better than many


@dataclass(frozen=True)
class DiscreteColonyRunner:
    """The `Runner` of `dabc`. It takes a solver's `random_keys`, and returns its tour as keys."""

    name: str

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        landscape = objective.landscape(0)
        tours = tours_on(landscape)
        length = len(tours.scratch_tour)
        colony = _new_colony(settings, Box(*objective.bounds), length, seed)
        progress = trial.begin(settings, length, settings.swarm_size)
        advance = partial(advance_discrete_colony, tours, colony)
        seconds = trial.run_in_chunks(advance, objective, progress, settings)
        searched = progress.state[0]["evaluations"] > 0  # a warm-up has no tour
        keys = keys_of(tours, progress.best_x.astype(np.int64)) if searched else colony.scratch_keys
        return trial.conclude(landscape, progress._replace(best_x=keys), seconds)

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        self.search(objective, trial.dry_run(settings), seed=0)

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        """For each source's tour and places, with room for the depots, its cost and its count."""
        return 4 * _sources(settings) * (dim + 20)


def _sources(settings: SwarmSettings) -> int:
    return max(2, settings.swarm_size // _BEES_PER_SOURCE)


def _new_colony(settings: SwarmSettings, box: Box, length: int, seed: int) -> DiscreteColony:
    """Half of the bees are employed, as many on each source; the rest are onlookers."""
    sources, jobs = _sources(settings), len(box.low)
    employed = settings.swarm_size // 2 // sources
    return DiscreteColony(
        employed=employed,
        onlookers=settings.swarm_size - employed * sources,
        limit=min(settings.limit * jobs, UNLIMITED),
        streams=Streams.from_seed(seed),
        box=box,
        scratch_keys=np.zeros(jobs),
        scratch_moves=move_buffer(),
        tours=np.full((sources, length), jobs, ENTRY),
        places=np.zeros((sources, jobs + 1), ENTRY),
        costs=np.full(sources, np.inf),
        failures=np.zeros(sources, np.int64),
    )
