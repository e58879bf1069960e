"""Trials of the colonies, on one thread or a team."""

from dataclasses import dataclass

from etvsched.compiled.team import Member, team
from etvsched.swarm import trial
from etvsched.swarm.box import Box
from etvsched.swarm.colony import Rules, advance_colony
from etvsched.swarm.hive import VARIANTS, Colony, Workspace
from etvsched.swarm.landscape import Objective, with_own_scratch
from etvsched.swarm.published_rules import PublishedRules
from etvsched.swarm.search import Minimum
from etvsched.swarm.settings import SwarmSettings
from etvsched.swarm.standard_rules import StandardRules
from etvsched.swarm.visits import EVERY, ONE, SOME

RULES: dict[str, Rules] = {"standard": StandardRules(), "published": PublishedRules()}


@dataclass(frozen=True)
class ColonyRunner:
    name: str

    def search(
        self, objective: Objective, settings: SwarmSettings, seed: int, threads: int = 1
    ) -> Minimum:
        colony = Colony.empty(self.name, settings, Box(*objective.bounds), seed)
        (sources, dim), variant = colony.positions.shape, colony.variant
        moves = {ONE: 1, SOME: (dim + 1) / 2, EVERY: dim}
        rules = RULES[settings.rules]
        per_iteration = sources * moves[variant.employed_reach]
        per_iteration += rules.expected_onlookers(sources) * moves[variant.onlooker_reach]
        progress = trial.begin(settings, dim, per_iteration)
        landscape = rules.landscape_of(objective, sources)
        size = min(threads, sources) if variant.parallel else 1
        views = [with_own_scratch(landscape) for _ in range(size)]
        workspaces = [Workspace.beside(colony) for _ in range(size)]
        with team(size) as run_together:

            def advance(until: int) -> None:
                def work(member: Member) -> None:
                    view, workspace = views[member.rank], workspaces[member.rank]
                    advance_colony(view, rules, colony, progress, workspace, member, until)

                run_together(work)

            seconds = trial.run_in_chunks(advance, objective, progress, settings)
        return trial.conclude(landscape, progress, seconds)

    def warm_up(self, objective: Objective, settings: SwarmSettings) -> None:
        self.search(objective, trial.idling(settings), seed=0)

    def memory_needed(self, settings: SwarmSettings, dim: int, threads: int) -> int:
        """Positions, snapshots and what the landscape remembers."""
        snapshots = threads if VARIANTS[self.name].parallel else 0
        return 8 * (settings.swarm_size // 2) * (5 + snapshots) * (dim + 4)
