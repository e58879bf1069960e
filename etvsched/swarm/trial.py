"""The steps that a trial of PSO and of a colony share, from its budget to its `Minimum`."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from etvsched.swarm.landscape import Landscape, Objective, final_cost
from etvsched.swarm.progress import UNLIMITED, Progress
from etvsched.swarm.search import CurvePoint, Minimum
from etvsched.swarm.user_function import OutOfTime, UserFunction
from etvsched.swarm_settings import SwarmSettings

_CHUNK_SECONDS = 0.1  # Python sees Ctrl-C only between calls of a kernel
_MAX_GROWTH = 30  # from one chunk of iterations to the next
_NEGLIGIBLE_SHARE = 0.02  # of a time limit
# Under a time limit the last iteration is unknown, so the curve is sampled at every 6% more.
_MARKS_IN_TIME = np.unique(np.r_[0, np.rint(np.geomspace(1, 1e10, 400))].astype(np.int64))

Advance = Callable[[Progress, int], None]  # runs a kernel up to an iteration, or to the budget


def begin(settings: SwarmSettings, dim: int, evaluations_per_iteration: float) -> Progress:
    """The progress of a new trial. The expected number of iterations spaces its curve's samples."""
    if settings.seconds:
        samples = np.zeros(len(_MARKS_IN_TIME)), np.zeros_like(_MARKS_IN_TIME)
        return Progress(*Progress.begin(dim, UNLIMITED, 1)[:3], _MARKS_IN_TIME, *samples)
    if not settings.evaluations:
        return Progress.begin(dim, UNLIMITED, settings.iterations)
    expected = math.ceil(settings.evaluations / evaluations_per_iteration)
    return Progress.begin(dim, settings.evaluations, expected)


def last_iteration(settings: SwarmSettings) -> int:
    return UNLIMITED if settings.evaluations or settings.seconds else settings.iterations


def dry_run(settings: SwarmSettings) -> SwarmSettings:
    """Settings under which a trial calls its kernels, and evaluates nothing."""
    return replace(settings, swarm_size=4, iterations=-1, evaluations=None, seconds=None)


def run_in_chunks(
    advance: Advance, objective: Objective, progress: Progress, settings: SwarmSettings
) -> float:
    """Advance the trial to the end of its budget. Returns its seconds, less compiling."""
    advance(progress, -1)
    function = objective if isinstance(objective, UserFunction) else None
    state, chunk, last = progress.state[0], 2, last_iteration(settings)
    started = time.perf_counter()
    if settings.seconds:
        _run_for(settings.seconds, advance, function, progress)
        return time.perf_counter() - started
    while state["iteration"] < last and state["evaluations"] < progress.budget:
        chunk_started = time.perf_counter()
        advance(progress, min(int(state["iteration"]) + chunk, last))
        if function:
            function.raise_any_failure()
        chunk = _next_chunk(chunk, time.perf_counter() - chunk_started, _CHUNK_SECONDS)
    return time.perf_counter() - started


def _run_for(
    seconds: float, advance: Advance, function: UserFunction | None, progress: Progress
) -> None:
    """A kernel has no clock, so it gets the evaluations that its speed so far says will fit."""
    state, deadline = progress.state[0], time.perf_counter() + seconds
    in_python = function is not None and not function.is_compiled
    if function and in_python:
        function.stop_at(deadline)
    chunk, budget = 1, UNLIMITED
    while True:
        started, before = time.perf_counter(), int(state["evaluations"])
        advance(progress._replace(budget=budget), int(state["iteration"]) + chunk)
        try:
            if function:
                function.raise_any_failure()
        except OutOfTime as stop:
            (state["evaluations"],) = stop.args
            return
        now, used = time.perf_counter(), int(state["evaluations"])
        left = deadline - now
        if left <= (_NEGLIGIBLE_SHARE * seconds if used == budget else 0):
            return
        if not in_python:
            budget = min(used + math.ceil((used - before) * left / (now - started)), UNLIMITED)
            chunk = _next_chunk(chunk, now - started, min(_CHUNK_SECONDS, left / 2))


def _next_chunk(iterations: int, took: float, wanted_seconds: float) -> int:
    return math.ceil(iterations * wanted_seconds / max(took, wanted_seconds / _MAX_GROWTH))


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
