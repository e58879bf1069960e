"""One run of annealing: its stages from hot to cold, and the moves on offer at each."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.launch import launch_compiled
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.local_search.annealing import Gauges, Walk, anneal
from etvsched.solvers.sequencing.local_search.clocks import Aim, Clocks
from etvsched.solvers.sequencing.local_search.neighbours import neighbours
from etvsched.solvers.sequencing.local_search.proposals import Menu
from etvsched.solvers.sequencing.model import Model

_FEWEST_STAGES = 8
_MOST_WORK_PER_STAGE = 500_000  # some 25 ms: the deadline is checked between stages
_STAGES_PER_REPORT = 8
_WORK_PER_JOB_AND_MENU = 10_000  # finding the neighbours anew then takes under 1% of the time
_COLD_START = 3e-3  # of an arc's cost. Too cold is soon mended, too hot wrecks the route.
_MARGIN = 30  # positions around those that the objective depends on, which may take their jobs


@dataclass(frozen=True)
class Recipe:
    aim: Aim
    hot: float  # the share of moves that go uphill at first
    cold: float  # and at last
    guided: float  # as in `Menu`
    scanned: float
    span: int  # neighbours are sought within so many positions
    few: int
    promise: Floats = field(default_factory=lambda: np.empty(0))  # as in `Clocks`


def cool(
    model: Model,
    reach: Floats,
    rng: np.random.Generator,
    order: Ints,
    recipe: Recipe,
    work: float,
    deadline: Deadline,
    enough: float = np.inf,
) -> Iterator[Ints]:
    """Yield the best order now and then, and at the end. Stops once it has gained `enough`.

    If `work` does not fit the time, the clock sets the pace, and the run ends cold at the deadline.
    """
    timing = model.timing if model.problem.timed else None
    walk = walk_from(order, recipe.promise)
    gauges, reported = Gauges(_cold_start(model, walk.route), 0.0, 0.0), 0.0
    stage_work = int(min(work / _FEWEST_STAGES, _MOST_WORK_PER_STAGE)) + 1
    stages_per_menu = 1 + _WORK_PER_JOB_AND_MENU * len(order) // stage_work
    for stage, progress in enumerate(_progress(work / stage_work, deadline)):
        if stage % stages_per_menu == 0:
            route = walk.route[1:-1]
            near = neighbours(model.usable_arcs, reach, route, recipe.span, recipe.few, rng)
        key = rng.integers(2**64, dtype=np.uint64)
        menu = Menu(focus_of(walk.clocks, recipe.aim), near, recipe.guided, recipe.scanned, key)
        uphill = recipe.hot * (recipe.cold / recipe.hot) ** progress
        ground = model.arcs, model.links, timing
        gauges = launch_compiled(
            anneal, walk, gauges, *ground, recipe.aim, menu, uphill, stage_work
        )
        if gauges.gained >= enough:
            break
        if (stage + 1) % _STAGES_PER_REPORT == 0 and gauges.gained > reported:
            reported = gauges.gained
            yield walk.best[1:-1].copy()
    if gauges.gained > reported:
        yield walk.best[1:-1]


def _progress(stages: float, deadline: Deadline) -> Iterator[float]:
    """From 0 to 1, by the count of stages until the clock overtakes it, and then by the clock."""
    deadline = deadline.part(1.0)  # the time that others have used is not this run's
    for stage in count():
        if deadline.passed or stage >= stages:
            return
        if stage > 0 and deadline.share_used > stage / stages:
            break
        yield min(stage / max(stages - 1, 1), 1.0)
    while not deadline.passed:
        yield deadline.share_used


def walk_from(order: Ints, promise: Floats) -> Walk:
    jobs = len(order)
    route = np.concatenate([[jobs], order, [jobs]]).astype(np.int64)
    place = np.empty(jobs + 1, np.int64)
    place[route[1:]] = np.arange(1, jobs + 2)
    return Walk(route, place, route.copy(), route.copy(), Clocks.unset(jobs, promise))


def _cold_start(model: Model, route: Ints) -> float:
    kind, cost = model.arcs
    return float(_COLD_START * np.abs(cost[kind[route[:-1]], kind[route[1:]]]).mean()) or 1.0


def focus_of(clocks: Clocks, aim: Aim) -> Ints:
    """The positions where a move can gain: all of them, if waiting counts."""
    matters = (clocks.slope + clocks.penalty)[1:] + aim.waiting > 0
    seen = np.cumsum(np.pad(matters, (_MARGIN + 1, _MARGIN)))
    return 1 + np.flatnonzero(seen[2 * _MARGIN + 1 :] > seen[: len(matters)])
