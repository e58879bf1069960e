"""The search of a long day with release or due times, which uses all the time that it is given.

One slow cooling settles which jobs are done in which hour. The local optimum that each hour falls
into is random, so one window after another is then reheated and cooled, and kept if it gains.
Several such searches run in parallel, and now and then combine their best segments.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from etvsched.arrays import Ints
from etvsched.compiled.team import team
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.local_search.windows import COLD, HOT, WindowAnnealer

_WINDOW = 60  # positions, of the slow cooling: twice the jobs in a backlog
_WORK_PER_VISIT = 600  # for each job of a window
_SWEEPS_PER_REPORT = 8
_QUENCH = COLD / 2, COLD / 10

_REHEATED = 40, 140  # positions. Fewer fall back into their order, and more take too long to cool.
# A hot window loses its order and seldom finds as good a one, so _HOTTER waits until _WARM fails.
_WARM, _HOTTER = (2 * COLD, 4 * COLD), (4 * COLD, HOT)
_COOLING_FACTOR = 1.3  # from one visit of a reheated window to the next
_SECONDS_PER_ROUND = 0.25  # of reheating; then the searches synchronise
_LEAST_SHARE_FOR_COOLING = 0.35
_LEAST_TIME_SHARE = 0.1  # a briefer visit would take less time than calling the kernel
_SECONDS_TO_COOL = 0.004  # for each job. Reheating gains more only once the cooling has had this.


def search_long_day(searches: list[WindowAnnealer], deadline: Deadline) -> Iterator[Ints]:
    """Yield the current order now and then. The last is no worse than the starting order."""
    leader = searches[0]
    start, start_cost = leader.order, leader.cost
    needed = _SECONDS_TO_COOL * len(leader.focus)
    share = max(needed / max(deadline.left, needed), _LEAST_SHARE_FOR_COOLING)
    given = np.clip(deadline.left / needed, _LEAST_TIME_SHARE, 1.0)
    yield from _cool_day(searches, float(given), deadline.part(share))
    if leader.cost > start_cost:
        leader.restart_from(start)
    cost = math.inf
    while True:
        _synchronise(searches)
        yield leader.order
        if deadline.passed:
            return
        peaks, cost = _WARM if leader.cost < cost else _HOTTER, leader.cost
        share = _SECONDS_PER_ROUND / max(deadline.left, _SECONDS_PER_ROUND)
        _in_parallel(searches, partial(_reheat, peaks=peaks, deadline=deadline.part(share)))


def _cool_day(searches: list[WindowAnnealer], share: float, deadline: Deadline) -> Iterator[Ints]:
    """Given only a `share` of the time needed, it starts cooler and visits more briefly."""
    hot = HOT * share**0.5
    sweep = partial(_sweep, work=int(share * _WORK_PER_VISIT), deadline=deadline)
    sweeps, quench_takes = 0, 0.0
    while deadline.left > quench_takes and not deadline.passed:
        started = deadline.elapsed
        progress = started / (started + deadline.left - quench_takes)
        _in_parallel(searches, partial(sweep, temperature=hot * (COLD / hot) ** progress))
        sweeps, quench_takes = sweeps + 1, len(_QUENCH) * (deadline.elapsed - started)
        if sweeps % _SWEEPS_PER_REPORT == 0:
            _in_parallel(searches, WindowAnnealer.update_candidates)
            yield searches[0].order
    for temperature in _QUENCH:
        _in_parallel(searches, partial(sweep, temperature=temperature))
    _in_parallel(searches, WindowAnnealer.retime)


def _sweep(annealer: WindowAnnealer, temperature: float, work: int, deadline: Deadline) -> None:
    """Visit half-overlapping windows from first to last, so that each begins at a fresh time."""
    annealer.retime(temperature)
    step = _WINDOW // 2
    shift = int(annealer.rng.integers(step))
    for middle in np.unique((annealer.focus + shift) // step * step - shift).tolist():
        if not deadline.passed:
            annealer.anneal(middle - step, middle + step, temperature, work)


def _reheat(annealer: WindowAnnealer, peaks: tuple[float, float], deadline: Deadline) -> None:
    rng = annealer.rng
    annealer.update_candidates()
    while True:
        order, cost = annealer.order, annealer.cost
        odds = np.sqrt(annealer.delay_costs(focus := annealer.focus))
        middle = int(rng.choice(focus, p=odds / odds.sum()))
        half, peak = int(rng.integers(*_REHEATED)) // 2, rng.uniform(*peaks)
        visits = 1 + round(math.log(peak / COLD, _COOLING_FACTOR))
        for temperature in *np.geomspace(peak, COLD, visits), *_QUENCH:
            annealer.anneal(middle - half, middle + half, temperature, _WORK_PER_VISIT)
        annealer.retime()
        if annealer.cost > cost:
            annealer.restart_from(order)
        if deadline.passed:
            return


def _in_parallel(searches: list[WindowAnnealer], work: Callable[[WindowAnnealer], None]) -> None:
    with team(len(searches)) as run_together:
        run_together(lambda member: work(searches[member.rank]))


def _synchronise(searches: list[WindowAnnealer]) -> None:
    """Restart all from the best order, with each segment of the others that improves it."""
    best, *rest = sorted(searches, key=lambda search: search.cost)
    for theirs in (other.order for other in rest):
        for part in differing_segments(best.order, theirs):
            order, cost = best.order, best.cost
            best.restart_from(np.r_[order[: part.start], theirs[part], order[part.stop :]])
            if best.cost > cost:
                best.restart_from(order)
    for other in rest:
        other.restart_from(best.order)


def differing_segments(one: Ints, other: Ints) -> list[slice]:
    """The shortest segments that hold the same jobs in both orders, but not in the same order.

    Either order stays legal when it takes such a segment from the other.
    """
    furthest = np.maximum.accumulate(np.argsort(other)[one])
    ends = 1 + np.flatnonzero(furthest == np.arange(len(one)))
    return [slice(begin, end) for begin, end in pairwise([0, *ends.tolist()]) if end - begin > 1]
