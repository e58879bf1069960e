from itertools import count

import numpy as np
import pytest

from etvsched.solvers import deadline
from etvsched.solvers.sequencing.costs.best_modes import route_cost
from etvsched.solvers.sequencing.local_search.greedy import RULES, greedy_timed
from etvsched.solvers.sequencing.local_search.long_day import differing_segments
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from tests.solvers.sequencing.brute_force import is_legal
from tests.solvers.sequencing.days import generated_day
from tests.solvers.sequencing.proofs.test_proofs import with_duals
from tests.support import to_problem


@pytest.mark.parametrize(("ticks", "cores", "share"), [(3, 1, 1.0), (150, 1, 0.7), (450, 3, 0.7)])
def test_windows_keep_the_precedence_and_cut_the_lateness(ticks, cores, share, monkeypatch):
    """The clock ticks whenever it is read, so the search is as long on any machine."""
    problem = to_problem(generated_day(200, rate=52, seed=1))
    data, duals = with_duals(problem)
    start = greedy_timed(data, duals, RULES[1])
    monkeypatch.setattr(deadline, "working_clock", count().__next__)
    search = LocalSearch(data, duals.incoming, cores)
    orders = [start, *search.reduce_cost(start, np.inf, deadline.Deadline(ticks))]
    assert len(problem.precedence) > 5
    for order in orders:
        assert sorted(order) == list(range(200))
        assert is_legal(problem.precedence.tolist(), order.tolist())
    assert route_cost(problem, orders[-1]) <= share * route_cost(problem, start)


def test_the_objective_of_a_light_day_depends_on_few_jobs():
    shares = []
    for rate in 15, 70:
        data, duals = with_duals(to_problem(generated_day(200, rate, seed=1)))
        order = greedy_timed(data, duals, RULES[0])
        shares.append(LocalSearch(data, duals.incoming).critical_share(order))
    assert shares[0] < 0.05
    assert 0.8 < shares[1] <= 1


def test_differing_segments_by_hand():
    one, other = np.array([4, 0, 1, 2, 3, 5, 6, 7]), np.array([4, 2, 0, 1, 3, 6, 5, 7])
    assert differing_segments(one, other) == [slice(1, 4), slice(5, 7)]
    assert differing_segments(one, one) == []
    assert differing_segments(one, np.roll(one, 1)) == [slice(0, 8)]
