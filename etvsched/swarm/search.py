"""One trial of one algorithm on one objective."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import kernel
from etvsched.compiled.team import Member, team
from etvsched.swarm.box import Box
from etvsched.swarm.colony import VARIANTS, Colony, Workspace, advance_colony
from etvsched.swarm.landscape import Landscape, Objective, refresh, with_own_scratch
from etvsched.swarm.progress import UNLIMITED, Progress
from etvsched.swarm.pso import Particles, advance_particles
from etvsched.swarm.settings import SwarmSettings
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm.visits import EVERY, ONE, SOME

_CHUNK_SECONDS = 0.1  # Python sees Ctrl-C only between calls of a kernel


class CurvePoint(NamedTuple):
    iteration: int
    evaluations: int
    cost: float


@dataclass(frozen=True)
class Minimum:
    """The best point that a trial found."""

    x: Floats
    cost: float
    iterations: int
    evaluations: int
    convergence_iteration: int
    seconds: float
    curve: tuple[CurvePoint, ...]


def search(
    objective: Objective, algorithm: str, settings: SwarmSettings, seed: int, threads: int = 1
) -> Minimum:
    """Minimise. `threads` serve `pfdabc` only, and never change the result."""
    box = Box(*objective.bounds)
    iterations = UNLIMITED if settings.evaluations else settings.iterations
    progress = Progress.begin(
        len(box.low),
        settings.evaluations or UNLIMITED,
        _expected_iterations(algorithm, settings, len(box.low)),
    )
    if algorithm == "pso":
        landscape = objective.landscape(0)
        swarm = Particles.empty(settings, box, seed)

        def advance(until: int) -> None:
            advance_particles(landscape, swarm, progress, until)

        seconds = _run_in_chunks(advance, objective, progress, iterations)
    else:
        colony = Colony.empty(algorithm, settings, box, seed)
        landscape = objective.landscape(len(colony.costs))
        size = min(threads, len(colony.costs)) if colony.variant.parallel else 1
        seconds = _run_colony(objective, landscape, colony, progress, iterations, size)
    return _conclude(landscape, progress, seconds)


def warm_up(objective: Objective, algorithm: str) -> None:
    """Compile or load the kernels that `search` needs, without evaluating anything."""
    search(objective, algorithm, replace(SwarmSettings(), swarm_size=4, iterations=-1), seed=0)


def memory_needed(algorithm: str, settings: SwarmSettings, dim: int, threads: int = 1) -> int:
    """A trial's bytes, at most: positions, snapshots and what the landscape remembers."""
    if algorithm == "pso":
        return 8 * settings.swarm_size * (3 * dim + 1)
    snapshots = threads if VARIANTS[algorithm].parallel else 0
    return 8 * (settings.swarm_size // 2) * (5 + snapshots) * (dim + 4)


def _run_colony(
    objective: Objective,
    landscape: Landscape,
    colony: Colony,
    progress: Progress,
    iterations: int,
    threads: int,
) -> float:
    views = [with_own_scratch(landscape) for _ in range(threads)]
    workspaces = [Workspace.beside(colony) for _ in range(threads)]
    with team(threads) as run_together:

        def advance(until: int) -> None:
            def work(member: Member) -> None:
                view, workspace = views[member.rank], workspaces[member.rank]
                advance_colony(view, colony, progress, workspace, member, until)

            run_together(work)

        return _run_in_chunks(advance, objective, progress, iterations)


def _run_in_chunks(
    advance: Callable[[int], None], objective: Objective, progress: Progress, iterations: int
) -> float:
    """Returns the seconds taken, which leave out compiling."""
    advance(-1)
    state, chunk = progress.state[0], 2
    started = time.perf_counter()
    while state["iteration"] < iterations and state["evaluations"] < progress.budget:
        chunk_started = time.perf_counter()
        advance(min(int(state["iteration"]) + chunk, iterations))
        if isinstance(objective, UserFunction):
            objective.raise_any_failure()
        took = time.perf_counter() - chunk_started
        chunk = math.ceil(chunk * _CHUNK_SECONDS / max(took, _CHUNK_SECONDS / 30))
    return time.perf_counter() - started


def _expected_iterations(algorithm: str, settings: SwarmSettings, dim: int) -> int:
    if not settings.evaluations:
        return settings.iterations
    if algorithm == "pso":
        return math.ceil(settings.evaluations / settings.swarm_size)
    moves, variant = {ONE: 1, SOME: (dim + 1) / 2, EVERY: dim}, VARIANTS[algorithm]
    per_source = moves[variant.employed_reach] + moves[variant.onlooker_reach]
    return math.ceil(settings.evaluations / (settings.swarm_size // 2 * per_source))


def _conclude(landscape: Landscape, progress: Progress, seconds: float) -> Minimum:
    state = progress.state[0]
    cost = _refreshed(landscape, progress.best_x, state["best_cost"])
    last = CurvePoint(int(state["iteration"]), int(state["evaluations"]), cost)
    costs = np.maximum(progress.curve_cost, cost)  # the refresh must not make the curve rise
    samples = zip(
        progress.marks.tolist(), progress.curve_evaluations.tolist(), costs.tolist(), strict=True
    )
    return Minimum(
        x=progress.best_x,
        cost=cost,
        iterations=last.iteration,
        evaluations=last.evaluations,
        convergence_iteration=int(state["converged_at"]),
        seconds=seconds,
        curve=(*(CurvePoint(*sample) for sample in samples if sample[0] < last.iteration), last),
    )


@kernel
def _refreshed(landscape: Landscape, x: Floats, cost: float) -> float:
    return refresh(landscape, x, cost)
