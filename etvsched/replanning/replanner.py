"""A new plan for the whole day that shares its past with a previous one (docs/replanning.md).

The solver starts from carrying on with the old plan. Its answer counts only if it lowers the
objective, and is then brought as close to the old plan as that gain allows.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from etvsched.model.checking.checker import faults
from etvsched.model.checking.order import check_sequence
from etvsched.model.checking.stock import check_slots
from etvsched.model.outages import StrandedError
from etvsched.model.placed import with_slots
from etvsched.model.previous import BY_LOADING, PreviousPlan, begun_tasks
from etvsched.model.proof import Proof
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.given import complete
from etvsched.model.timing.timetable import Timetable, timed
from etvsched.replanning.following import Draft, Follower
from etvsched.replanning.history import route_of
from etvsched.replanning.insertion import carry_on
from etvsched.replanning.past import Past
from etvsched.replanning.unchanged import unchanged
from etvsched.replanning.undoing import Undoing, gains
from etvsched.solvers.choice import solver_for
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.incumbent import TIE, Result
from etvsched.solvers.interface import Solver
from etvsched.solvers.stopping import Stopping

_UNDOING_SHARE, _RELAXED_SHARE = 0.25, 0.3  # of the time, at most
_SLACK = 1e-4  # s, that rounding may put between the objectives of the rest and of the day
_UNDOING_SECONDS_PER_TASK = 0.004  # about fifty drafts


class Replanner:
    """Makes whole-day schedules that keep the tasks begun by `now`, in seconds.

    Raises InputError if those cannot be the scenario's.
    """

    def __init__(self, scenario: Scenario, previous: PreviousPlan, now: float) -> None:
        self._previous = previous
        self.past = Past(scenario, previous, begun_tasks(scenario, previous, now), now)

    @cached_property
    def solver(self) -> Solver | None:
        """For the rest of the day; None if every task has begun."""
        return solver_for(self.past.rest) if self.past.rest.tasks else None

    @cached_property
    def carried_on(self) -> Schedule:
        """The old plan, with new tasks inserted and what the news forbid repaired.

        Raises StrandedError if that leaves a task behind an outage that has no end.
        """
        if day := self._unchanged():
            return day
        if not self.solver:
            return self.past.whole_day(timed(self.past.rest, Timetable.schedule))
        if self._followed and self._is_valid(repaired := self.past.whole_day(self._followed)):
            return repaired
        return self.past.whole_day(self.solver.solve(Stopping(0.0)).solution)

    def as_planned(self) -> Schedule:
        """The previous plan at its own times. Raises InputError unless it can be followed."""
        scenario = self.past.scenario
        order = [scenario.index_of[task.id] for task in self._previous.tasks]
        check_sequence(scenario.ids, (), order, lambda *_: "")
        if day := self._unchanged():
            return day
        if not self.solver:
            return self.carried_on
        rest, route = self.past.rest, route_of(sorted(self.past.to_come, key=BY_LOADING))
        if rest.stock:
            check_slots(rest, route)
            rest = with_slots(rest, route)
        return self.past.whole_day(complete(rest, route))

    def solve(self, stopping: Stopping) -> Result[Schedule]:
        """Never worse than `carried_on`. The bound holds for the plans that share the past."""
        past, clock, known = self.past, Deadline(stopping.seconds, stopping.event), None
        with suppress(StrandedError):
            known = self.carried_on
        if not self.solver:
            assert known
            proof = Proof(known.objective, True, least_tardiness=known.total_tardiness)
            return Result(known, known.objective, proof, clock.elapsed)
        undoing = min(_UNDOING_SHARE * clock.left, _UNDOING_SECONDS_PER_TASK * len(past.rest.tasks))
        start = self._follower.start_of(self._followed) if self._followed else None
        share = 1 - _RELAXED_SHARE * bool(past.relaxed_rest)
        found = self.solver.solve(self._limits(stopping, share * (clock.left - undoing)), start)
        solutions, proof = [found.solution], found.proof
        if past.relaxed_rest:
            limits = replace(self._limits(stopping, clock.left - undoing), on_progress=None)
            start = self._follower.start_of(found.solution)
            relaxed = solver_for(past.relaxed_rest).solve(limits, start)
            proof = relaxed.proof
            if gains(relaxed.objective, found.objective):  # it may keep the rules all the same
                solutions.insert(0, relaxed.solution)
        seconds = max(min(clock.left, 4 * undoing + 1), undoing)
        days = self._improvements(solutions, known, Deadline(seconds, stopping.event))
        best = next(filter(self._is_valid, days), known) or past.whole_day(found.solution)
        return Result(best, best.objective, self._for_the_day(proof, best), clock.elapsed)

    @cached_property
    def _follower(self) -> Follower:
        assert self.solver
        return Follower(self.solver)

    @cached_property
    def _draft(self) -> Draft:
        return carry_on(self._follower, self.past.to_come)

    @cached_property
    def _followed(self) -> Schedule | None:
        return self._follower.follow(self._draft)

    def _unchanged(self) -> Schedule | None:
        day = unchanged(self.past, self._previous.motions)
        return day if day and self._is_valid(day) else None

    def _improvements(
        self, solutions: list[Schedule], known: Schedule | None, deadline: Deadline
    ) -> Iterator[Schedule]:
        """Whole days that are better than the `known` one, the most wanted first."""
        past = self.past
        for rest in solutions:
            if known and not gains(rest.objective + past.penalty, known.objective):
                continue
            if self._followed:
                undoing = Undoing(self._follower, past.to_come, self._draft, rest)
                yield past.whole_day(undoing.run(self._followed, deadline))
            yield past.whole_day(rest)

    def _is_valid(self, day: Schedule) -> bool:
        return not any(faults(self.past.scenario, day))

    def _limits(self, stopping: Stopping, seconds: float) -> Stopping:
        """A solver stops at its proof: less waiting is no reason to change a plan."""

        def tell(cost: float, bound: float) -> None:
            stopping.tell(cost + self.past.penalty, bound + self.past.penalty)

        gap = max(stopping.gap_percent or 0.0, 10 * TIE)
        return replace(stopping, seconds=max(seconds, 0.0), gap_percent=gap, on_progress=tell)

    def _for_the_day(self, proof: Proof, best: Schedule) -> Proof:
        past = self.past
        bound = proof.lower_bound + past.penalty - past.overhang
        if gains(best.objective + _SLACK, bound):  # the old plan does what the solver would not
            releases = (task.release or 0.0 for task in past.rest.tasks)
            return Proof(past.penalty + max([past.history.makespan, *releases]))
        return replace(
            proof,
            lower_bound=min(bound, best.objective),
            optimal=not gains(bound, best.objective),
            least_tardiness=proof.least_tardiness + past.history.total_tardiness,
        )
