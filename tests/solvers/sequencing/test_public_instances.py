"""Published optima. ETVSCHED_INSTANCES names a folder with the files and their optima.csv."""

import os
import threading
from pathlib import Path

import pytest

from etvsched.inputs.instances.formats import read_instance
from etvsched.solvers.sequencing.best_order import BestOrder
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.solvers.sequencing.brute_force import is_legal, plain_cost
from tests.support import read_csv

FOLDER = os.environ.get("ETVSCHED_INSTANCES")
OPTIMA = read_csv(Path(FOLDER, "optima.csv")) if FOLDER else []


@pytest.mark.skipif(not FOLDER, reason="ETVSCHED_INSTANCES is not set")
@pytest.mark.parametrize("row", OPTIMA, ids=lambda row: row["file"])
def test_the_published_optimum_is_reached(row, monkeypatch):
    problem, optimum = read_instance(Path(FOLDER, row["file"])).problem, float(row["optimum"])
    needs_proof, stop, offer = (
        row["file"].endswith(".atsp"),
        threading.Event(),
        BestOrder.offer_order,
    )

    def stop_at_the_optimum(best, order):  # or an unproven answer would use up its time
        offer(best, order)
        if best.cost.objective == optimum and not needs_proof:
            stop.set()

    monkeypatch.setattr(BestOrder, "offer_order", stop_at_the_optimum)
    result = solve(
        problem, Stopping(120, stop)
    )  # a guard against a hang; the benchmark takes the time
    assert sorted(result.solution) == list(range(problem.size))
    assert is_legal(problem.precedence.tolist(), result.solution.tolist())
    assert plain_cost(problem, result.solution) == result.objective == optimum
    assert result.proof.lower_bound <= optimum
    assert result.proof.optimal or not needs_proof
