"""A batch: every run of every algorithm on every case of an experiment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from etvsched.errors import InputError
from etvsched.experiment.batches.external import AlgorithmChoice, load_external, name_of
from etvsched.experiment.cases.case import Case, problem_of
from etvsched.experiment.cases.problem import TrialProblem
from etvsched.experiment.fingerprint import fingerprint, solver_code
from etvsched.experiment.store.manifest import CaseEntry, Command, FunctionEntry, Manifest
from etvsched.experiment.store.record import EXACT, Trial
from etvsched.inputs.config import Config, SweepPoint
from etvsched.inputs.flags import check_for_functions
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT, check_batch_size


@dataclass(frozen=True)
class Batch:
    """The cases of an experiment, and the manifest that names its algorithms and runs."""

    manifest: Manifest
    cases: list[Case]

    @cached_property
    def trials(self) -> dict[Trial, Case]:
        """Every trial, with the case that runs it. A problem is solved exactly only once."""
        trials: dict[Trial, Case] = {}
        for case in self.cases:
            if case.problem.has_tasks:
                trials.setdefault(Trial(case.problem_key, EXACT, 1), case)
            key = case.key
            for algorithm in self.manifest.algorithms:
                for run in range(1, self.manifest.runs + 1):
                    trials[Trial(key, algorithm, run)] = case
        return trials


def scheduling_batch(
    command: Command,
    config: Config,
    algorithms: Sequence[AlgorithmChoice],
    time_limit: float = DEFAULT_TIME_LIMIT,
    notice: float | None = None,
    *,
    swept: bool = False,
    stored: bool = True,
    runs: int = 1,
    **options: object,
) -> Batch:
    """The batch of a command on a terminal or an instance file. Times are in seconds.

    `run` and `tune` take their `runs` from the configuration. `run` always follows its sweep, and
    the other commands do if `swept`. Batches with other `options` count as other experiments.
    """
    if config.late_outages:
        raise InputError(*config.late_outages)
    points = points_of(config) if command == "run" or swept else [SweepPoint({}, config)]
    runs = config.runs if command in ("run", "tune") else runs
    check_batch_size(len(points), len(algorithms), runs)
    if replan := config.replan:
        options |= {"previous": fingerprint(replan.previous), "now": replan.now}
    # Points share their tasks, which are slow to hash.
    problems: dict[int, tuple[TrialProblem, str]] = {}

    def keyed_problem(config: Config) -> tuple[TrialProblem, str]:
        assert config.subject is not None
        if id(config.subject) not in problems:
            problem = problem_of(config.subject, replan)
            problems[id(config.subject)] = problem, fingerprint(config.subject)
        return problems[id(config.subject)]

    cases = [
        Case(*keyed_problem(at), at.solver, at.seed, dict(values), time_limit, notice)
        for values, at in ((point.values, point.config) for point in points)
    ]
    if notice is not None:
        options["notice"] = notice
        disturbed = zip(cases, (point.config.disturbances for point in points), strict=True)
        cases = [replace(case, disturbances=disturbances) for case, disturbances in disturbed]
    problem, identity = keyed_problem(config)
    warnings = dict.fromkeys(text for each, _ in problems.values() for text in each.warnings())
    config = replace(config, warnings=(*config.warnings, *warnings))
    if swept:
        identity = "a sweep"  # whichever value comes first; the cases' keys tell the rest
    if command in ("run", "tune"):
        config = replace(config, warnings=(*config.warnings, *problem.caveats_of_search()))
    return assemble(command, config, cases, algorithms, runs, identity, options, stored=stored)


def assemble(
    command: Command,
    config: Config,
    cases: list[Case],
    algorithms: Sequence[AlgorithmChoice],
    runs: int,
    identity: str,
    options: dict[str, Any],
    functions: Sequence[FunctionEntry] = (),
    stored: bool = True,
) -> Batch:
    """The batch of these cases. More runs, algorithms or cases leave its fingerprint as it is.

    The fingerprint covers `identity`, a hash of the input, and the solver code if results are
    `stored`: hashing that takes some time.
    """
    code = solver_code() if stored else ""
    if command == "bench":
        check_for_functions(map(name_of, algorithms))
    external = load_external(algorithms)
    cases = [replace(case, external=external) for case in cases]
    manifest = Manifest(
        command=command,
        name=config.name,
        fingerprint=fingerprint(command, code, identity, config.solver, config.seed, options),
        settings={**config.settings, **options},
        algorithms=list(map(name_of, algorithms)),
        algorithm_code={name: algorithm.code for name, algorithm in external.items()},
        runs=runs,
        warnings=list(config.warnings),
        notes=list(config.contents.notes),
        cases=[
            CaseEntry(
                key=case.key,
                labels=case.labels,
                problem=case.problem_key,
                evaluations=case.solver.evaluations,
            )
            for case in cases
        ],
        functions=list(functions),
        previous=list(config.replan.previous.tasks)
        if config.replan and command == "solve"
        else None,
        scenarios={
            case.problem_key: case.problem.scenario for case in cases if case.problem.scenario
        },
    )
    return Batch(manifest, cases)


def points_of(config: Config) -> Sequence[SweepPoint]:
    """The points of the configuration's sweep, or the configuration as the only point."""
    if config.oversize:
        raise InputError(config.oversize)
    return config.sweep or [SweepPoint({}, config)]
