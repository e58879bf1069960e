"""A pause of the process, as on a busy machine, may cost time but never a proof."""

import math

import pytest

from etvsched.solvers import deadline
from etvsched.solvers.choice import solver_for
from etvsched.solvers.stopping import Stopping
from tests.replanning.days import day

LIMIT = Stopping(10)  # on the clock below
PAUSE = 0.2  # s: longer than the first calls of the order solver may take


class PausedClock:
    """It runs a millisecond a reading, and jumps once. So no real time counts."""

    def __init__(self, pause_at=math.inf):
        self.readings, self._pause_at = 0, pause_at

    def __call__(self):
        self.readings += 1
        return 0.001 * self.readings + PAUSE * (self.readings >= self._pause_at)


@pytest.mark.parametrize(
    ("etvs", "stock", "rules"), [(1, 0, 0), (2, 0, 1), (1, 1, 0), (1, 1, 1), (2, 1, 0)]
)
def test_the_optimum_is_proven_wherever_a_pause_falls(monkeypatch, etvs, stock, rules):
    solver = solver_for(day(0, 3 if stock else 5, etvs, stock, rules))
    monkeypatch.setattr(deadline, "working_clock", steady := PausedClock())
    optimum = solver.solve(LIMIT).objective
    for eighth in range(1, 8):
        monkeypatch.setattr(deadline, "working_clock", PausedClock(steady.readings * eighth / 8))
        found = solver.solve(LIMIT)
        assert (found.objective, found.proof.optimal) == (pytest.approx(optimum), True), eighth
