"""A penalty that the project has never seen needs a class and an entry, and no other change."""

from dataclasses import dataclass, replace

import pytest

from etvsched.model.checking.checker import check
from etvsched.model.penalties import Penalty
from etvsched.model.scenario import Rules
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import NEVER
from etvsched.solvers.fleet.bounds import bound_of
from etvsched.solvers.stopping import Stopping
from tests.rules import brute_force
from tests.rules.samples import ruled_day
from tests.support import random_scenario


@dataclass(frozen=True)
class Dwell(Penalty):
    """The time by which a task ends more than 15 s after its release."""

    def begin(self, task):
        return (task.release or 0) + 15

    def in_words(self, seconds, weighted):
        return f"{seconds} s of dwell time"


class RulesWithDwell(Rules):
    @property
    def penalties(self):
        return *super().penalties, Dwell(0.5)


@pytest.fixture(autouse=True)
def charge_the_exhaustive_search_too(monkeypatch):
    known = brute_force.penalty

    def penalty(scenario, task, finish):
        return known(scenario, task, finish) + 0.5 * max(finish - (task.release or 0) - 15, 0)

    monkeypatch.setattr(brute_force, "penalty", penalty)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "day",
    [
        lambda seed: random_scenario(seed, 4, timed=seed % 2),
        lambda seed: ruled_day(seed, 4, etvs=1),
        lambda seed: ruled_day(seed, 3, etvs=2),
    ],
    ids=["no rules", "all rules", "two ETVs"],
)
def test_the_solver_proves_the_optimum_under_a_new_penalty(day, seed):
    scenario = day(seed)
    settings = {name: getattr(scenario.rules, name) for name in Rules.__dataclass_fields__}
    scenario = replace(scenario, rules=RulesWithDwell(**settings))
    solver = solver_for(scenario)
    found = solver.solve(Stopping(600))
    schedule = check(scenario, found.solution)
    assert schedule.seconds_of(Dwell(0.5)) > 0
    assert schedule.objective == pytest.approx(
        brute_force.best_objective(scenario, upper=schedule.objective + 1)
    )
    assert found.proof.optimal
    assert bound_of(solver.problem, NEVER).lower_bound <= schedule.objective * (1 + 1e-12)
