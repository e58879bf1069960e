"""The batch of `simulate`: runs of each policy, and the one plan that the policy `plan` follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from etvsched.errors import InputError
from etvsched.experiment.batches.batch import Batch, scheduling_batch
from etvsched.experiment.batches.external import AlgorithmChoice
from etvsched.experiment.cases.case import Case
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.store.record import EXACT, PLAN, Record, Trial
from etvsched.inputs.config import Config
from etvsched.inputs.limits import DEFAULT_POLICIES
from etvsched.model.route import Route


@dataclass(frozen=True)
class SimulationBatch(Batch):
    """`given` has the user's route, completed for each problem, by the problem's key."""

    given: Mapping[str, Record]

    @cached_property
    def trials(self) -> dict[Trial, Case]:
        """Repeated runs are not compared with hindsight, so they call `solve` only for a plan."""
        solves = not self.manifest.repeats_shifts or (
            PLAN in self.manifest.algorithms and not self.given
        )
        every = Batch(self.manifest, self.cases).trials
        return {trial: case for trial, case in every.items() if solves or trial.algorithm != EXACT}


def default_policies(config: Config, has_route: bool, swept: bool = False) -> tuple[str, ...]:
    """`plan` joins them where it tells something new."""
    return (*DEFAULT_POLICIES.split(","), *[PLAN] * (has_route or _is_disturbed(config, swept)))


def simulation_batch(
    config: Config,
    policies: Sequence[AlgorithmChoice],
    time_limit: float,
    notice: float,
    *,
    runs: int | None = None,
    route: Route | None = None,
    swept: bool = False,
) -> SimulationBatch:
    """Times are in seconds. Raises InputError unless `route` can be followed at every point."""
    if route and PLAN not in policies:
        raise InputError(f"only the policy {PLAN} follows a route; add it to the policies")
    runs = runs or (config.runs if _is_disturbed(config, swept) else 1)
    batch = scheduling_batch(
        "simulate", config, policies, time_limit, notice, swept=swept, runs=runs
    )
    given = {}
    if route:
        route = _decisions_of(route)
        given = {case.problem_key: _completed(case, route) for case in batch.cases}
    if PLAN in policies:  # runs that followed another plan do not count
        batch.manifest.algorithm_code[PLAN] = fingerprint(route or time_limit)
    return SimulationBatch(batch.manifest, batch.cases, given)


def _is_disturbed(config: Config, swept: bool) -> bool:
    points = [point.config for point in config.sweep] if swept else []
    return any(each.disturbances for each in (config, *points))


def _decisions_of(route: Route) -> Route:
    """Without its times, which the ETVs do not wait for."""
    if route.load_starts:
        route = route.only(sorted(range(len(route.ids)), key=route.load_starts.__getitem__))
    return replace(route, load_starts=(), unload_starts=(), departures=())


def _completed(case: Case, route: Route) -> Record:
    try:
        return case.score(route)
    except InputError as error:
        at = "".join(f" at {name} = {value}," for name, value in case.labels.items())
        raise InputError(*(f"the route:{at} {mistake}" for mistake in error.args)) from None
