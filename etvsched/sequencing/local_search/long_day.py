"""The search of a long day with times, which takes all the time that it is given.

One slow cooling decides what is done in which hour. Which optimum each hour then falls into is
luck, so hour after hour is heated and cooled again, and kept if the day gains.
"""

from collections.abc import Iterator

import numpy as np

from etvsched.arrays import Ints
from etvsched.sequencing.deadline import Deadline
from etvsched.sequencing.local_search.windows import COLD, HOT, Windows

_WINDOW = 60  # positions, of the slow cooling: twice the jobs in a backlog
_WORK_PER_VISIT = 600  # for each job of a window
_SWEEPS_PER_REPORT = 8
_QUENCH = COLD / 2, COLD / 10

_REHEATED = 40, 100  # positions. Fewer fall back into their order, and more take too long to cool.
_REHEATING = *np.geomspace(HOT, COLD, 14), *_QUENCH  # each step is one visit
_REHEATS_PER_MENU = 10
_LEAST_SHARE_FOR_COOLING = 0.35
_LEAST_LEISURE = 0.1  # a briefer visit would take less time than calling the kernel
_SECONDS_TO_COOL = 0.004  # for each job. Reheating gains more only once the cooling has had this.


def search_long_day(windows: Windows, deadline: Deadline) -> Iterator[Ints]:
    """Yield the order as it stands, now and then. The last is no worse than the first."""
    start, start_cost = windows.order, windows.cost
    needed = _SECONDS_TO_COOL * len(windows.stakes[0])
    share = max(needed / max(deadline.left, needed), _LEAST_SHARE_FOR_COOLING)
    leisure = np.clip(deadline.left / needed, _LEAST_LEISURE, 1.0)
    yield from _cool_slowly(windows, float(leisure), deadline.part(share))
    if windows.cost > start_cost:
        windows.go_to(start)
    yield windows.order
    yield from _reheat(windows, deadline)


def _cool_slowly(windows: Windows, leisure: float, deadline: Deadline) -> Iterator[Ints]:
    """With only the share `leisure` of the time needed, it starts cooler and visits briefly."""
    hot, work = HOT * leisure**0.5, int(leisure * _WORK_PER_VISIT)
    rng, sweeps, quench_takes = np.random.default_rng(0), 0, 0.0
    while deadline.left > quench_takes and not deadline.passed:
        started = deadline.elapsed
        progress = started / (started + deadline.left - quench_takes)
        _sweep(windows, hot * (COLD / hot) ** progress, work, rng, deadline)
        sweeps, quench_takes = sweeps + 1, len(_QUENCH) * (deadline.elapsed - started)
        if sweeps % _SWEEPS_PER_REPORT == 0:
            windows.find_neighbours()
            yield windows.order
    for heat in _QUENCH:
        _sweep(windows, heat, work, rng, deadline)
    windows.retime()


def _sweep(
    windows: Windows, heat: float, work: int, rng: np.random.Generator, deadline: Deadline
) -> None:
    """Visit half-overlapping windows from first to last, so that each begins at a fresh time."""
    windows.retime(heat)
    step = _WINDOW // 2
    shift = int(rng.integers(step))
    for middle in np.unique((windows.stakes[0] + shift) // step * step - shift).tolist():
        if not deadline.passed:
            windows.anneal(middle - step, middle + step, heat, work)


def _reheat(windows: Windows, deadline: Deadline) -> Iterator[Ints]:
    rng, tries = np.random.default_rng(0), 0
    while not deadline.passed:
        order, cost = windows.order, windows.cost
        positions, prices = windows.stakes
        middle = int(rng.choice(positions, p=np.sqrt(prices) / np.sqrt(prices).sum()))
        half = int(rng.integers(*_REHEATED)) // 2
        for heat in _REHEATING:
            windows.anneal(middle - half, middle + half, heat, _WORK_PER_VISIT)
        windows.retime()
        if windows.cost > cost:
            windows.go_to(order)
        elif windows.cost < cost:
            yield windows.order
        if (tries := tries + 1) % _REHEATS_PER_MENU == 0:
            windows.find_neighbours()
