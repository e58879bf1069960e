"""Trials of PSO."""

from dataclasses import dataclass
from functools import partial

from etvsched.swarm import trial
from etvsched.swarm.box import Box
from etvsched.swarm.landscape import Objective
from etvsched.swarm.pso import Particles, advance_particles
from etvsched.swarm.search import Minimum
from etvsched.swarm_settings import SwarmSettings


@dataclass(frozen=True)
class PsoRunner:
    name: str

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        box, landscape = Box(*objective.bounds), objective.landscape(0)
        progress = trial.begin(settings, len(box.low), settings.swarm_size)
        advance = partial(
            advance_particles, landscape, Particles.empty(settings, box, seed), progress
        )
        seconds = trial.run_in_chunks(advance, objective, progress, trial.last_iteration(settings))
        return trial.conclude(landscape, progress, seconds)

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        self.search(objective, trial.idling(settings), seed=0)

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        return 8 * settings.swarm_size * (3 * dim + 1)
