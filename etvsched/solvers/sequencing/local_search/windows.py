"""Annealing in a window of a long route with times, at a given temperature.

Amid a backlog every move shifts hundreds of later jobs. Within a window it shifts some fifty, and
the rest of the day is only a price for each second of delay.

The window's clock runs fast. Heat adds driving to every job, so a hot route falls behind, and
would settle on which jobs to sacrifice for a heavier day than the real one.
"""

import math

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.launch import launch_compiled
from etvsched.solvers.sequencing.local_search.annealing import Gauges, Walk, anneal
from etvsched.solvers.sequencing.local_search.clocks import Clocks
from etvsched.solvers.sequencing.local_search.cooling import Recipe, focus_of, walk_from
from etvsched.solvers.sequencing.local_search.neighbours import neighbours
from etvsched.solvers.sequencing.local_search.proposals import Menu
from etvsched.solvers.sequencing.model import Model

# Temperatures are shares of the *spread*: what an arc to a random job costs beyond the best.
# They were read off generated days at the ETV's capacity, as were the other numbers here.
HOT = 0.37  # the route forgets its past
COLD = 0.04  # it hardly changes any more
_DRIVING_PER_HEAT = 0.6  # that each job gains, for each second of temperature above COLD
# A window is wider than the jobs that are moved, to have room for them, and to see the deadlines
# that a delay would break next, which a price does not.
_MARGIN_BEFORE, _MARGIN_AFTER = 10, 35
_SAMPLED_JOBS = 200  # for the spread


class Windows:
    def __init__(
        self, model: Model, reach: Floats, rng: np.random.Generator, recipe: Recipe, order: Ints
    ) -> None:
        self._model, self._reach, self.rng, self._recipe = model, reach, rng, recipe
        kinds = model.arcs.kind[rng.choice(order, _SAMPLED_JOBS)]
        margins = model.arcs.cost[np.ix_(kinds, kinds)] - reach[kinds]
        self._spread = float((margins - margins.min(axis=1, keepdims=True)).mean())
        self._walk = walk_from(order, np.empty(0))
        self.find_neighbours()
        self.retime()

    @property
    def order(self) -> Ints:
        return self._walk.route[1:-1].copy()

    @property
    def cost(self) -> float:
        """The relaxed cost when the route was last timed."""
        clocks = self._walk.clocks
        return float(clocks.time[-1] + clocks.penalty.sum())

    @property
    def stakes(self) -> tuple[Ints, Floats]:
        """The positions at which the objective can gain, and what a second costs at each."""
        focus = focus_of(self._walk.clocks, self._recipe.aim)
        return focus, self._walk.clocks.slope[focus] + self._recipe.aim.driving

    def go_to(self, order: Ints) -> None:
        self._walk = walk_from(order, np.empty(0))
        self.retime()

    def find_neighbours(self) -> None:
        arcs, recipe = self._model.usable_arcs, self._recipe
        self._near = neighbours(arcs, self._reach, self.order, recipe.span, recipe.few, self.rng)

    def retime(self, heat: float = 0.0) -> None:
        """Time the whole route, which sets the price of delay behind each window."""
        self._anneal(self._walk, np.arange(0), heat, 0)

    def anneal(self, begin: int, end: int, heat: float, work_per_job: int) -> None:
        """Move the jobs from position `begin` up to `end`."""
        walk = self._walk
        window = np.s_[max(begin - _MARGIN_BEFORE, 0) : end + _MARGIN_AFTER]
        route, (time, penalty, slope, next_wait, *_) = walk.route[window], walk.clocks
        clocks = Clocks(
            time[window], penalty[window], slope[window], next_wait[window], np.empty(0)
        )
        clocks.next_wait[-1] = len(route)
        inside = Walk(route, walk.place - window.start, walk.best, walk.spare, clocks)
        focus = np.arange(max(begin - window.start, 1), min(end - window.start, len(route)))
        self._anneal(inside, focus, heat, work_per_job)
        walk.place[route[1:-1]] = window.start + np.arange(1, len(route) - 1)

    def _anneal(self, walk: Walk, focus: Ints, heat: float, work_per_job: int) -> None:
        model, recipe = self._model, self._recipe
        haste = _DRIVING_PER_HEAT * self._spread * max(heat - COLD, 0.0)
        walk = walk._replace(clocks=walk.clocks._replace(haste=haste))
        key = self.rng.integers(2**64, dtype=np.uint64)
        menu = Menu(focus, self._near, recipe.guided, recipe.scanned, key)
        gauges = Gauges(heat * self._spread, math.inf, 0.0)  # estimates cannot tell the best route
        ground = model.arcs, model.links, model.timing
        launch_compiled(
            anneal, walk, gauges, *ground, recipe.aim, menu, 0.0, work_per_job * len(focus)
        )
