"""The best schedule so far, and what is proven of every other."""

from collections.abc import Callable

from etvsched.model.route import Route
from etvsched.model.schedule import Schedule
from etvsched.solvers.slots.merit import TIE, Candidate, Merit
from etvsched.solvers.slots.proofs.bound import Bound

_PROVEN = 1e-5  # s; a programme's bound is no sharper


class Incumbent:
    def __init__(self, first: Candidate, bound: Bound, time: Callable[[Route], Candidate]) -> None:
        self.candidate, self.bound, self._time = first, bound, time
        self._by_exhaustion = 0.0

    @property
    def merit(self) -> Merit:
        return self.candidate.merit

    @property
    def schedule(self) -> Schedule:
        return self.candidate.schedule

    @property
    def waits(self) -> bool:
        return self.merit.wait > TIE

    @property
    def proven(self) -> bool:
        return self.merit.objective - max(self.bound.objective, self._by_exhaustion) <= _PROVEN

    @property
    def lower_bound(self) -> float:
        return (
            self.merit.objective if self.proven else max(self.bound.objective, self._by_exhaustion)
        )

    def offer(self, candidate: Candidate) -> None:
        if candidate.merit.beats(self.merit):
            self.candidate = candidate

    def offer_route(self, route: Route) -> None:
        self.offer(self._time(route))

    def raise_bound(self, objective: float) -> None:
        self._by_exhaustion = max(self._by_exhaustion, objective)
