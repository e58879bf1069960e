"""Runs a trial of a bee colony, on one thread or on several threads or processes."""

import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from etvsched.compiled.streams import Streams
from etvsched.compiled.team import Member, team
from etvsched.compiled.vectors import isolated
from etvsched.swarm import trial
from etvsched.swarm.box import Box
from etvsched.swarm.colony import Rules, advance_colony
from etvsched.swarm.colony_state import VARIANTS, Colony, Workspace
from etvsched.swarm.landscape import Landscape, Objective, with_own_scratch
from etvsched.swarm.progress import Progress
from etvsched.swarm.published_rules import PublishedRules
from etvsched.swarm.search import Minimum
from etvsched.swarm.standard_rules import StandardRules
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm.visits import EVERY, ONE, SOME
from etvsched.swarm_settings import SwarmSettings

RULES: dict[str, Rules] = {"standard": StandardRules(), "published": PublishedRules()}


@dataclass(frozen=True)
class ColonyRunner:
    """The `Runner` of the colony that `name` picks from `VARIANTS`."""

    name: str

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        colony = self._new_colony(settings, Box(*objective.bounds), seed)
        (sources, dim), variant = colony.positions.shape, colony.variant
        moves = {ONE: 1, SOME: (dim + 1) / 2, EVERY: dim}
        rules = RULES[settings.rules]
        per_iteration = sources * moves[variant.employed_reach]
        per_iteration += rules.expected_onlookers(sources) * moves[variant.onlooker_reach]
        progress = trial.begin(settings, dim, per_iteration)
        run, seconds = _ColonyRun(rules, colony, progress), 0.0
        size = min(threads, sources) if variant.parallel else 1
        if size > 1 and isinstance(objective, UserFunction):
            if not settings.seconds:
                seconds, size = run.start_users_function(objective, size, settings, per_iteration)
            elif not objective.is_compiled:
                size = 1
        landscape = rules.landscape_of(objective, sources)
        seconds += run.on_threads(objective, landscape, size, settings)
        return trial.conclude(landscape, progress, seconds)

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        self.search(objective, trial.dry_run(settings), seed=0)

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        """For the positions, each thread's snapshot, and the landscape's data on each source."""
        snapshots = threads if VARIANTS[self.name].parallel else 0
        return 8 * (settings.swarm_size // 2) * (7 + snapshots) * (dim + 4)

    def _new_colony(self, settings: SwarmSettings, box: Box, seed: int) -> Colony:
        sources = settings.swarm_size // 2
        return Colony(
            VARIANTS[self.name],
            settings.limit,
            settings.accept_ties,
            box,
            Streams.from_seed(seed),
            positions=isolated(np.zeros((sources, len(box.low)))),
            costs=np.full(sources, np.inf),
            trials=np.zeros(sources, np.int64),
            versions=np.zeros(sources, np.int64),
        )


class _ColonyRun(NamedTuple):
    """A trial in progress."""

    rules: Rules
    colony: Colony
    progress: Progress

    def on_threads(
        self, objective: Objective, landscape: Landscape, size: int, settings: SwarmSettings
    ) -> float:
        """Continue to the end of the budget on `size` threads. Returns the seconds taken."""
        views = [with_own_scratch(landscape) for _ in range(size)]
        workspaces = [Workspace.beside(self.colony) for _ in range(size)]
        with team(size) as run_together:

            def advance(progress: Progress, until: int) -> None:
                def work(member: Member) -> None:
                    view, workspace = views[member.rank], workspaces[member.rank]
                    advance_colony(
                        view, self.rules, self.colony, progress, workspace, member, until
                    )

                run_together(work)

            return trial.run_in_chunks(advance, objective, self.progress, settings)

    def start_users_function(
        self, objective: UserFunction, size: int, settings: SwarmSettings, per_iteration: float
    ) -> tuple[float, int]:
        """Evaluate the initial swarm, which shows how the rest can use `size` cores.

        A function that draws random numbers gets one, or its results would depend on their number.
        A costly one in Python is finished in processes. Returns the seconds, and the threads left.
        """
        from etvsched.swarm.external.generators import generator_states
        from etvsched.swarm.processes import ColonyTrial, Stopwatch, finish_in_processes

        stopwatch, states = Stopwatch(objective.function), generator_states(objective.function)
        timed = UserFunction(stopwatch, np.column_stack(objective.bounds))
        first = objective if objective.is_compiled else timed
        initial_swarm = replace(settings, iterations=0, evaluations=None)
        seconds = self.on_threads(first, first.landscape(0), 1, initial_swarm)
        if generator_states(objective.function) != states:
            return seconds, 1
        if objective.is_compiled:
            return seconds, size
        started, until = time.perf_counter(), trial.last_iteration(settings)
        calls = settings.evaluations or until * per_iteration + len(self.colony.costs)
        if stopwatch.repays_processes(calls - len(self.colony.costs)):
            finish_in_processes(ColonyTrial(objective, *self, until), size)
        return seconds + time.perf_counter() - started, 1  # threads would only wait for the GIL
