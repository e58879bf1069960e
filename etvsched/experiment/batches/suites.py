"""The batch of `bench cec --suite`."""

from dataclasses import replace

from etvsched.experiment.batches.batch import Batch, assemble, points_of
from etvsched.experiment.batches.suite_choice import SuiteChoice
from etvsched.experiment.cases.case import Case
from etvsched.experiment.cases.function import FunctionProblem
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.resources import check_memory
from etvsched.experiment.store.manifest import FunctionEntry
from etvsched.inputs.config import Config
from etvsched.inputs.limits import check_batch_size
from etvsched.swarm.external.extra import require
from etvsched.swarm.external.suite_function import SuiteFunction
from etvsched.swarm.external.suites import SUITES
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm_settings import SwarmSettings

_MATRICES = 6  # of D × D numbers, that a BBOB function keeps


def suite_batch(config: Config, choice: SuiteChoice) -> Batch:
    """One case for each dimension, function and point of the sweep, at the suite's budget."""
    suite, points = SUITES[choice.name], points_of(config)
    library = require(suite.library, f"--suite {choice.name}")
    functions = [
        SuiteFunction(choice.name, number, dim, choice.instance)
        for dim, numbers in choice.functions.items()
        for number in numbers
    ]
    check_batch_size(len(functions) * len(points), len(config.algorithms), config.runs)
    check_memory(8 * _MATRICES * sum(f.dim**2 for f in functions), "the suite's rotations")

    def solver_of(at: Config, dim: int) -> SwarmSettings:
        return at.solver if at.sets_work else replace(at.solver, evaluations=suite.budget(dim))

    cases = [
        Case(
            FunctionProblem(UserFunction(function, [(-suite.bound, suite.bound)] * function.dim)),
            fingerprint(function),
            solver_of(point.config, function.dim),
            point.config.seed,
            {"dim": function.dim, "function": f"f{function.number}", **point.values},
        )
        for function in functions
        for point in points
    ]
    smallest = {f.number: f for f in sorted(functions, key=lambda f: -f.dim)}
    entries = [
        FunctionEntry(
            function=f"f{number}",
            expression=suite.titles[number - 1],
            low=-suite.bound,
            high=suite.bound,
            minimum=smallest[number].optimum,  # the same at every D
        )
        for number in sorted(smallest)
    ]
    options = {"suite": choice.name, "instance": choice.instance, "library": library}
    return assemble("bench", config, cases, config.algorithms, config.runs, "", options, entries)
