"""A public sequencing instance."""

from etvsched.arrays import Ints
from etvsched.errors import InputError
from etvsched.experiment.cases.one_route import OneRoute
from etvsched.experiment.store.record import Outcome
from etvsched.model.checking.order import check_sequence
from etvsched.model.instance import Instance
from etvsched.model.route import Route
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.sequencing.costs.best_modes import route_cost, route_tardiness


class InstanceFile(OneRoute):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance.ids)
        self._instance = instance

    def formulate(self) -> SequencingProblem:
        return self._instance.problem

    def time(self, order: Ints) -> Outcome:
        ids = [self._instance.ids[job] for job in order]
        return Outcome(float(route_cost(self.problem, order)), Route(ids))

    def score(self, given: Route) -> Outcome:
        instance, problem, order = self._instance, self.problem, self.order_of(given)
        pairs = problem.precedence.tolist()
        check_sequence(instance.ids, pairs, order.tolist(), lambda *_: "the file says so")
        if problem.hard_deadlines and (late := route_tardiness(problem, order)):
            raise InputError(
                f"the route misses the hard time windows of {instance.name} by {late:g}"
            )
        return self.time(order)

    def caveats_of_search(self) -> list[str]:
        weight = self.problem.lateness_weight
        soft = f"a swarm cannot keep hard windows, so its result includes {weight:g} × its lateness"
        return [soft] if self.problem.hard_deadlines else []
