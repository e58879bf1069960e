"""The steps that a trial of PSO and of a colony share, from its budget to its `Minimum`."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from etvsched.swarm.landscape import Landscape, Objective, final_cost
from etvsched.swarm.progress import UNLIMITED, Progress
from etvsched.swarm.search import CurvePoint, Minimum
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm_settings import SwarmSettings

_CHUNK_SECONDS = 0.1  # Python sees Ctrl-C only between calls of a kernel


def begin(settings: SwarmSettings, dim: int, evaluations_per_iteration: float) -> Progress:
    """The progress of a new trial. The expected number of iterations spaces its curve's samples."""
    if not settings.evaluations:
        return Progress.begin(dim, UNLIMITED, settings.iterations)
    expected = math.ceil(settings.evaluations / evaluations_per_iteration)
    return Progress.begin(dim, settings.evaluations, expected)


def last_iteration(settings: SwarmSettings) -> int:
    return UNLIMITED if settings.evaluations else settings.iterations


def dry_run(settings: SwarmSettings) -> SwarmSettings:
    """Settings under which a trial calls its kernels, and evaluates nothing."""
    return replace(settings, swarm_size=4, iterations=-1, evaluations=None)


def run_in_chunks(
    advance: Callable[[int], None],
    objective: Objective,
    progress: Progress,
    iterations: int,
) -> float:
    """Call `advance(last iteration)` until the trial ends. Returns its seconds, less compiling."""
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


def conclude(landscape: Landscape, progress: Progress, seconds: float) -> Minimum:
    """The result of a trial that has ended."""
    state = progress.state[0]
    cost = final_cost(landscape, progress.best_x, state["best_cost"])
    last = CurvePoint(int(state["iteration"]), int(state["evaluations"]), cost)
    costs = np.maximum(progress.curve_cost, cost)  # the correction must not make the curve rise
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
