"""Runs a trial of particle swarm optimisation."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from etvsched.compiled.streams import Streams
from etvsched.swarm import trial
from etvsched.swarm.box import Box
from etvsched.swarm.landscape import Objective
from etvsched.swarm.pso import Particles, advance_particles
from etvsched.swarm.search import Minimum
from etvsched.swarm_settings import SwarmSettings


@dataclass(frozen=True)
class PsoRunner:
    """The `Runner` of PSO, which uses one thread."""

    name: str

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        box, landscape = Box(*objective.bounds), objective.landscape(0)
        progress = trial.begin(settings, len(box.low), settings.swarm_size)
        shape = settings.swarm_size, len(box.low)
        swarm = Particles(
            float(settings.inertia),
            float(settings.cognitive),
            float(settings.social),
            settings.accept_ties,
            box,
            Streams.from_seed(seed),
            positions=np.zeros(shape),
            velocities=np.zeros(shape),
            own_best=np.zeros(shape),
            own_best_costs=np.full(settings.swarm_size, np.inf),
        )
        advance = partial(advance_particles, landscape, swarm)
        seconds = trial.run_in_chunks(advance, objective, progress, settings)
        return trial.conclude(landscape, progress, seconds)

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        self.search(objective, trial.dry_run(settings), seed=0)

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        return 8 * settings.swarm_size * (3 * dim + 1)
