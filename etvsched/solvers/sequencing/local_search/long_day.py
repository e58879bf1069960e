"""The search of a long day with times, which takes all the time that it is given.

One slow cooling decides what is done in which hour. Which optimum each hour then falls into is
luck, so hour after hour is warmed and cooled again, and kept if the day gains.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from etvsched.arrays import Ints
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.sequencing.local_search.crew import Crew
from etvsched.solvers.sequencing.local_search.windows import COLD, HOT, Windows

_WINDOW = 60  # positions, of the slow cooling: twice the jobs in a backlog
_WORK_PER_VISIT = 600  # for each job of a window
_SWEEPS_PER_REPORT = 8
_QUENCH = COLD / 2, COLD / 10

_REHEATED = 40, 140  # positions. Fewer fall back into their order, and more take too long to cool.
# A hot stretch forgets its order and seldom finds as good a one, so that waits until warmth fails.
_WARM, _FORGETFUL = (2 * COLD, 4 * COLD), (4 * COLD, HOT)
_COOLER = 1.3  # from one visit of a reheated stretch to the next
_SECONDS_PER_ROUND = 0.25  # of reheating; the crew then unites, and finds neighbours anew
_LEAST_SHARE_FOR_COOLING = 0.35
_LEAST_LEISURE = 0.1  # a briefer visit would take less time than calling the kernel
_SECONDS_TO_COOL = 0.004  # for each job. Reheating gains more only once the cooling has had this.


def search_long_day(crew: Crew, deadline: Deadline) -> Iterator[Ints]:
    """Yield the order as it stands, now and then. The last is no worse than the first."""
    leader = crew.leader
    start, start_cost = leader.order, leader.cost
    needed = _SECONDS_TO_COOL * len(leader.stakes[0])
    share = max(needed / max(deadline.left, needed), _LEAST_SHARE_FOR_COOLING)
    leisure = np.clip(deadline.left / needed, _LEAST_LEISURE, 1.0)
    yield from _cool_slowly(crew, float(leisure), deadline.part(share))
    if leader.cost > start_cost:
        leader.go_to(start)
    cost = math.inf
    while True:
        crew.unite()
        yield leader.order
        if deadline.passed:
            return
        heats, cost = _WARM if leader.cost < cost else _FORGETFUL, leader.cost
        share = _SECONDS_PER_ROUND / max(deadline.left, _SECONDS_PER_ROUND)
        crew.each(partial(_reheat, heats=heats, deadline=deadline.part(share)))


def _cool_slowly(crew: Crew, leisure: float, deadline: Deadline) -> Iterator[Ints]:
    """With only the share `leisure` of the time needed, it starts cooler and visits briefly."""
    hot = HOT * leisure**0.5
    sweep = partial(_sweep, work=int(leisure * _WORK_PER_VISIT), deadline=deadline)
    sweeps, quench_takes = 0, 0.0
    while deadline.left > quench_takes and not deadline.passed:
        started = deadline.elapsed
        progress = started / (started + deadline.left - quench_takes)
        crew.each(partial(sweep, heat=hot * (COLD / hot) ** progress))
        sweeps, quench_takes = sweeps + 1, len(_QUENCH) * (deadline.elapsed - started)
        if sweeps % _SWEEPS_PER_REPORT == 0:
            crew.each(Windows.find_neighbours)
            yield crew.leader.order
    for heat in _QUENCH:
        crew.each(partial(sweep, heat=heat))
    crew.each(Windows.retime)


def _sweep(windows: Windows, heat: float, work: int, deadline: Deadline) -> None:
    """Visit half-overlapping windows from first to last, so that each begins at a fresh time."""
    windows.retime(heat)
    step = _WINDOW // 2
    shift = int(windows.rng.integers(step))
    for middle in np.unique((windows.stakes[0] + shift) // step * step - shift).tolist():
        if not deadline.passed:
            windows.anneal(middle - step, middle + step, heat, work)


def _reheat(windows: Windows, heats: tuple[float, float], deadline: Deadline) -> None:
    rng = windows.rng
    windows.find_neighbours()
    while True:
        order, cost = windows.order, windows.cost
        positions, prices = windows.stakes
        middle = int(rng.choice(positions, p=np.sqrt(prices) / np.sqrt(prices).sum()))
        half, warmth = int(rng.integers(*_REHEATED)) // 2, rng.uniform(*heats)
        visits = 1 + round(math.log(warmth / COLD, _COOLER))
        for heat in *np.geomspace(warmth, COLD, visits), *_QUENCH:
            windows.anneal(middle - half, middle + half, heat, _WORK_PER_VISIT)
        windows.retime()
        if windows.cost > cost:
            windows.go_to(order)
        if deadline.passed:
            return
