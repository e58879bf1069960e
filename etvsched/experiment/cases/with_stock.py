"""A terminal whose slots are part of the answer. Given slots, it is one of the other kinds."""

from collections.abc import Callable, Collection, Container
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from etvsched.arrays import Floats
from etvsched.errors import InputError, RunError
from etvsched.experiment.cases.subject import Subject
from etvsched.experiment.store.record import EXACT, Outcome
from etvsched.experiment.store.schedules import schedule_of
from etvsched.model.checking.checker import check as check_motions
from etvsched.model.checking.stock import check_stock
from etvsched.model.placed import with_slots
from etvsched.model.proof import Overload, Proof
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.simulation.stock_replay import replay
from etvsched.solvers.slots import first_choice, precompile
from etvsched.solvers.slots.given import fill_in
from etvsched.solvers.slots.merit import Candidate
from etvsched.solvers.slots.nearest import lay_out
from etvsched.solvers.slots.proofs.placements import is_settled
from etvsched.solvers.slots.rack import Rack
from etvsched.solvers.slots.solve import solve
from etvsched.solvers.stopping import Stopping

if TYPE_CHECKING:
    from etvsched.simulation.choice import PolicyChoice
    from etvsched.swarm.landscape import Objective


class WithStock(Subject):
    has_tasks = True
    scenario: Scenario

    def __init__(self, scenario: Scenario, subject_of: Callable[[Scenario], Subject]) -> None:
        """Raises InputError if the loads cannot all find room."""
        self.scenario, self._subject_of = scenario, subject_of
        self._rack = Rack(scenario)
        self._beforehand = first_choice.by_need(self._rack)

    @cached_property
    def _searched(self) -> Subject:
        """What every algorithm searches: the order, in slots that were chosen beforehand."""
        return self._placed(self._beforehand)

    @property
    def size(self) -> int:
        return self._searched.size

    def objective(self) -> "Objective":
        return self._searched.objective()

    def conclude(self, x: Floats, cost: float) -> Outcome:
        return self._checked(self._searched.conclude(x, cost), self._beforehand)

    def warm_up(self, algorithms: Collection[str]) -> None:
        self._searched.warm_up(algorithms)
        if EXACT in algorithms and not is_settled(self._rack):
            precompile.warm_up()

    def caveats_of_search(self) -> list[str]:
        same = (
            "every algorithm is given the same slots, chosen beforehand (the nearest free one for "
            "each store); gaps are to a bound over every choice of slots"
        )
        return [same] * (not is_settled(self._rack)) + self._searched.caveats_of_search()

    def solve(self, stopping: Stopping, start: Route | None = None) -> Outcome:
        if is_settled(self._rack):
            return self._checked(self._searched.solve(stopping, start), self._beforehand)
        first = fill_in(self._rack, start) if start else None
        answer = solve(self._rack, self, stopping, first)
        overloads = [Overload(*window) for window in answer.overloads]
        proof = Proof(
            answer.lower_bound, answer.optimal, stopping.seconds, answer.least_tardiness, overloads
        )
        route, schedule, merit = answer.best
        self._check(schedule)
        return Outcome(merit.objective, route, answer.seconds, proof=proof)

    def score(self, given: Route) -> Outcome:
        route = fill_in(self._rack, given)
        return self._checked(self._placed(route).score(route), route)

    def table_order(self) -> Outcome:
        return self.score(lay_out(self._rack, range(self._rack.size)))

    def replay(self, policy: "PolicyChoice", notice: float) -> Outcome:
        if is_settled(self._rack):
            return self._checked(self._searched.replay(policy, notice), self._beforehand)
        route, seconds = replay(self._rack, policy, notice)
        schedule = schedule_of(self.scenario, route)
        self._check(schedule)
        if self.scenario.fleet:
            check_motions(with_slots(self.scenario, route), schedule)
        return Outcome(schedule.objective, route, sum(seconds), slowest_decision=max(seconds))

    def time(self, route: Route) -> Candidate:
        placed = self._placed(route)
        return _candidate(placed, placed.score(route), route)

    def improve(self, route: Route, stopping: Stopping) -> tuple[Candidate, float]:
        placed = self._placed(route)
        complete = self.scenario.fleet is None or route.etvs
        outcome = placed.solve(stopping, route if complete else None)
        return _candidate(placed, outcome, route), outcome.proof.lower_bound

    def wish(self, route: Route, loose: Container[str], stopping: Stopping) -> Route:
        placed = self._subject_of(with_slots(self.scenario, route, loose))
        return _in_slots(placed.solve(stopping, route).route, route)

    def _placed(self, route: Route) -> Subject:
        return self._subject_of(with_slots(self.scenario, route))

    def _checked(self, outcome: Outcome, slotted: Route) -> Outcome:
        route = _in_slots(outcome.route, slotted)
        self._check(schedule_of(self.scenario, route))
        return replace(outcome, route=route)

    def _check(self, schedule: Schedule) -> None:
        try:
            check_stock(self.scenario, schedule)
        except InputError as error:
            raise RunError(
                f"the schedule breaks a rule of the stock: {error}. "
                "This is a fault in etvsched; please report it with your input"
            ) from error


def _candidate(placed: Subject, outcome: Outcome, slotted: Route) -> Candidate:
    assert placed.scenario
    schedule = schedule_of(placed.scenario, outcome.route)
    return Candidate.of(_in_slots(outcome.route, slotted), schedule)


def _in_slots(route: Route, slotted: Route) -> Route:
    """The route, with the slots that the same tasks have in another."""
    slot_of = dict(zip(slotted.ids, slotted.slots, strict=True))
    return replace(route, slots=[slot_of[task_id] for task_id in route.ids])
