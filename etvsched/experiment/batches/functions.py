"""The batch of `bench cec` on the built-in functions or a user's objective."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from etvsched.errors import InputError
from etvsched.experiment.batches.batch import Batch, assemble, points_of
from etvsched.experiment.batches.user_code import NamedObjective
from etvsched.experiment.cases.case import Case
from etvsched.experiment.cases.function import FunctionProblem
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.resources import check_memory
from etvsched.experiment.store.manifest import FunctionEntry
from etvsched.inputs.config import Config
from etvsched.inputs.limits import MAX_DIMENSIONS, check_batch_size
from etvsched.swarm.bounds import check_bounds
from etvsched.swarm.formulas.table import FUNCTIONS
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.user_function import UserFunction

_LARGEST_BUILT_IN_BOUND = 1e100  # a rotated point of larger coordinates could overflow


@dataclass(frozen=True)
class FunctionChoice:
    """The functions to run, as the command line chose them."""

    dims: Sequence[int]
    functions: Sequence[str]  # built in
    objective: NamedObjective | None = None
    bounds: tuple[float, float] | None = None
    shift: bool = False
    rotate: bool = False

    def __post_init__(self) -> None:
        mistakes = [
            f"--dim {dim}: must be from 1 to {MAX_DIMENSIONS:,}"
            for dim in self.dims
            if not 1 <= dim <= MAX_DIMENSIONS
        ]
        if self.objective and not self.bounds:
            mistakes.append("--objective needs --bounds LOW HIGH, such as --bounds -5 5")
        if self.objective and (self.shift or self.rotate):
            mistakes.append("--shift and --rotate apply to the built-in functions, not --objective")
        if self.functions and self.bounds and max(map(abs, self.bounds)) > _LARGEST_BUILT_IN_BOUND:
            mistakes.append(f"--bounds: must be within ±{_LARGEST_BUILT_IN_BOUND:g}")
        if self.shift and self.bounds:
            mistakes.append("--shift could move the optimum outside --bounds; give only one")
        if mistakes:
            raise InputError(*mistakes)
        if self.bounds:
            check_bounds([self.bounds])


def function_batch(config: Config, choice: FunctionChoice) -> Batch:
    """One case for each dimension, function and point of the sweep."""
    entries = _entries(choice)
    dims, points = list(dict.fromkeys(choice.dims)), points_of(config)
    check_batch_size(len(dims) * len(entries) * len(points), len(config.algorithms), config.runs)
    if choice.rotate:
        matrices = len(entries) * len({point.config.seed for point in points}) + 3  # 3 for the QR
        check_memory(8 * matrices * sum(dim**2 for dim in dims), "the rotation matrices")
    options = {"shift": choice.shift, "rotate": choice.rotate, "bounds": choice.bounds}
    source = choice.objective and (choice.objective.name, choice.objective.source_digest)

    @cache
    def problem(index: int, dim: int, seed: int) -> BenchmarkFunction | UserFunction:
        entry = entries[index]
        if choice.objective and entry.function == choice.objective.name:
            return UserFunction(choice.objective.function, [(entry.low, entry.high)] * dim)
        function = BenchmarkFunction.create(
            entry.function, dim, shift=choice.shift, rotate=choice.rotate, seed=seed
        )
        return replace(function, low=entry.low, high=entry.high)

    cases = [
        Case(
            FunctionProblem(problem(index, dim, point.config.seed)),
            fingerprint(entry.function, dim, options, source),
            point.config.solver,
            point.config.seed,
            {"dim": dim, "function": entry.function, **point.values},
        )
        for dim in dims
        for index, entry in enumerate(entries)
        for point in points
    ]
    identity = fingerprint(source)
    return assemble(
        "bench", config, cases, config.algorithms, config.runs, identity, options, entries
    )


def _entries(choice: FunctionChoice) -> list[FunctionEntry]:
    entries = []
    for name in choice.functions:
        expression, bound = FUNCTIONS[name].expression, FUNCTIONS[name].bound
        low, high = choice.bounds or (-bound, bound)
        minimum = 0.0 if low <= -0.5 and high >= 1 else None
        entries.append(
            FunctionEntry(function=name, expression=expression, low=low, high=high, minimum=minimum)
        )
    if choice.objective and choice.bounds:
        name, (low, high) = choice.objective.name, choice.bounds
        entries.append(
            FunctionEntry(function=name, expression="your own", low=low, high=high, minimum=None)
        )
    return entries
