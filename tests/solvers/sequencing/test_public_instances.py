"""Published optima. ETVSCHED_INSTANCES names a folder with the files and their optima.csv."""

import os
import threading
from pathlib import Path

import pytest

from etvsched.inputs.instances.formats import read_instance
from etvsched.solvers.sequencing.incumbent import Incumbent
from etvsched.solvers.sequencing.solve import solve
from tests.solvers.sequencing.brute_force import is_legal, plain_cost
from tests.support import read_csv

FOLDER = os.environ.get("ETVSCHED_INSTANCES")
OPTIMA = read_csv(Path(FOLDER, "optima.csv")) if FOLDER else []


@pytest.mark.skipif(not FOLDER, reason="ETVSCHED_INSTANCES is not set")
@pytest.mark.parametrize("row", OPTIMA, ids=lambda row: row["file"])
def test_the_published_optimum_is_reached(row, monkeypatch):
    problem, optimum = read_instance(Path(FOLDER, row["file"])).problem, float(row["optimum"])
    needs_proof, stop, offer = row["file"].endswith(".atsp"), threading.Event(), Incumbent.offer

    def stop_at_the_optimum(best, order):  # or an unproven answer would use up its time
        offer(best, order)
        if best.cost == optimum and not needs_proof:
            stop.set()

    monkeypatch.setattr(Incumbent, "offer", stop_at_the_optimum)
    solution = solve(problem, 120, stop)  # a guard against a hang; the benchmark takes the time
    assert sorted(solution.order) == list(range(problem.size))
    assert is_legal(problem.precedence.tolist(), solution.order.tolist())
    assert plain_cost(problem, solution.order) == solution.objective == optimum
    assert solution.lower_bound <= optimum
    assert solution.optimal or not needs_proof
