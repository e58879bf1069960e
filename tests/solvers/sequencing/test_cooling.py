from itertools import count

import numpy as np

from etvsched.solvers import deadline
from etvsched.solvers.sequencing.local_search.search import LocalSearch
from tests.solvers.sequencing.proofs.test_proofs import with_duals
from tests.support import paper_scenario, to_problem


def test_a_short_run_that_starts_late_leaves_the_proofs_their_time(monkeypatch):
    data, duals = with_duals(to_problem(paper_scenario(slot_order="ignore")))
    monkeypatch.setattr(deadline, "working_clock", count().__next__)
    limit = deadline.Deadline(2000)
    while limit.share_used < 0.5:
        pass
    list(LocalSearch(data, duals.incoming).reduce_cost(np.arange(60), 8000, limit))
    assert limit.left > 900
