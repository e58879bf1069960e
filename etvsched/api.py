"""The public Python API. Import these names from `etvsched`; all other modules are internal."""

import os
import shlex
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from etvsched.algorithms import NAMES, runner_of
from etvsched.errors import InputError
from etvsched.experiment.batches.batch import Batch, scheduling_batch
from etvsched.experiment.batches.external import AlgorithmChoice, load_external, name_of
from etvsched.experiment.batches.simulation import default_policies, simulation_batch
from etvsched.experiment.batches.user_code import adopt_algorithm
from etvsched.experiment.resources import available_cores, check_memory
from etvsched.experiment.running.executor import Executor
from etvsched.experiment.store.record import PLAN
from etvsched.experiment.store.results import Results, read_manifest, read_records
from etvsched.inputs.config import (
    Config,
    load_config,
    load_for_any_use,
    read_given_route,
    read_scored,
    with_previous,
)
from etvsched.inputs.flags import (
    check_algorithms,
    check_count,
    check_for_functions,
    check_number,
    check_seconds,
)
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT, MAX_DIMENSIONS
from etvsched.inputs.settings.validation import check_solver
from etvsched.inputs.values.python_values import frame_rows, is_frame, text_of
from etvsched.model.scenario import Scenario
from etvsched.report.assemble import build_report
from etvsched.swarm.external.algorithm import Optimiser
from etvsched.swarm.search import Minimum, run_trial
from etvsched.swarm.user_function import CostFunction, UserFunction
from etvsched.workflow import Observer, Output, answers
from etvsched.workflow.answer_dict import Answer
from etvsched.workflow.batch import run_batch

if TYPE_CHECKING:
    from pandas import DataFrame

FilePath = str | os.PathLike[str]
TableSource: TypeAlias = "FilePath | DataFrame | Sequence[object]"
Algorithm = str | Optimiser  # a name as for --algorithms, or a function of your own


@dataclass(frozen=True)
class Study:
    """What `load` read: a terminal and its tasks, or an instance file, with the settings."""

    name: str
    task_ids: tuple[str, ...] = field(repr=False)
    _config: Config = field(repr=False)

    @property
    def skipped_rows(self) -> int:
        """How many rows of the task table `table.skip` left out."""
        table = self._config.contents.task_table
        return len(table.left_out) if table else 0


def minimize(
    f: CostFunction,
    bounds: ArrayLike,
    algorithm: Algorithm = "abc",
    seed: int = 1,
    *,
    threads: int = 1,
    **solver: object,
) -> Minimum:
    """Minimise `f(x)`, with one (low, high) pair in `bounds` for each coordinate.

    Further keywords are the keys of a configuration's `solver` section, such as `iterations`,
    `evaluations`, `swarm_size` and `limit`. `threads` serve `pfdabc`, and never change the result.
    """
    (choice,) = _choices("algorithm", [algorithm])
    check_for_functions([name_of(choice)])
    if "algorithms" in solver:
        raise InputError("minimize runs one algorithm; name it with algorithm=")
    if not callable(f):
        raise InputError(f"f must be a function of one array, not {type(f).__name__}")
    settings, objective = check_solver(solver), UserFunction(f, bounds)
    dim = check_count("the number of bounds", len(objective.bounds[0]), most=MAX_DIMENSIONS)
    threads = min(check_count("threads", threads), available_cores())
    runner = load_external([choice]).get(name_of(choice)) or runner_of(name_of(choice))
    check_memory(runner.memory_needed(settings, dim, threads), "the swarm")
    return run_trial(runner, objective, settings, check_count("seed", seed, least=0), threads)


def load(
    path: FilePath | Mapping[str, object],
    settings: Mapping[str, object] | None = None,
    *,
    tasks: "TableSource | None" = None,
    stock: "TableSource | None" = None,
) -> Study:
    """Read a configuration, from a file or a dictionary, or an instance file.

    `settings` maps dotted keys to values, as --set does. `tasks` and `stock` replace the
    configuration's tables: each is a file, a data frame, or a list of dictionaries.
    """
    if not isinstance(path, Mapping | str | os.PathLike):
        raise InputError(f"load takes a file's name or a dictionary, not {type(path).__name__}")
    file = Path(tasks) if isinstance(tasks, str | os.PathLike) else None
    tables = {"tasks": None if file else tasks, "stock": stock}
    overrides = [(str(key), value) for key, value in (settings or {}).items()]
    overrides += [(name, table) for name, table in tables.items() if table is not None]
    source = path if isinstance(path, Mapping) else Path(path)
    config = load_for_any_use(partial(load_config, source, overrides, file, any_size=True))
    for text in config.warnings:
        warnings.warn(text, stacklevel=2)
    return Study(config.name, config.ids, config)


def score(study: Study, route: "FilePath | Sequence[object] | DataFrame | None" = None) -> Answer:
    """Check and time task ids, a schedule's file or data frame, or else the table's order."""
    config, given = study._config, None
    if route is not None:
        config, given = read_scored(_route_source(route), config, warnings.warn)
    return Answer.of(
        answers.score(config, given, None, Output(), _Warner(config.warnings)), config.settings
    )


def solve(
    study: Study,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    stop_at_gap: float | None = None,
    previous: "FilePath | DataFrame | Answer | None" = None,
    now: object = None,
) -> Answer:
    """The best schedule that `time_limit` seconds can find, and a bound on any other.

    `previous` is a schedule to start from and to change little: its file, its data frame, or the
    answer that holds it. What it has begun by `now`, a time as in a task table, is kept.
    """
    config, time_limit = study._config, check_seconds("time_limit", time_limit)
    gap = None if stop_at_gap is None else check_number("stop_at_gap", stop_at_gap)
    if previous is not None:
        schedule, motions = _previous_source(previous)
        moment = None if now is None else text_of(now)
        config = with_previous(config, schedule, moment, warnings.warn, motions, "now")
    elif now is not None:
        raise InputError("now needs previous, the schedule whose begun tasks it keeps")
    report = answers.solve(config, time_limit, Output(), _Warner(config.warnings), gap)
    return Answer.of(report, config.settings)


def run(
    study: Study,
    *,
    algorithms: Algorithm | Sequence[Algorithm] | None = None,
    out: FilePath | None = None,
    workers: int | None = None,
) -> Answer:
    """Run the study's batches. With `out`, write the result folder there, or resume it."""
    config = study._config
    choices = config.algorithms if algorithms is None else _choices("algorithms", algorithms)
    return _run(scheduling_batch("run", config, choices), out, workers)


def simulate(
    study: Study,
    policies: Algorithm | Sequence[Algorithm] | None = None,
    *,
    notice: float = 0,
    runs: int | None = None,
    seed: int | None = None,
    route: "FilePath | Sequence[object] | DataFrame | None" = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    out: FilePath | None = None,
    workers: int | None = None,
) -> Answer:
    """Replay the tasks as they arrive, each known `notice` seconds before its release.

    `policies` are names as for --policies, or algorithms of your own. `time_limit` is for the
    solver, whose schedule they are compared with, and which the policy `plan` follows unless it is
    given a `route`, as for `score`. With `disturbances`, the shift is repeated `runs` times.
    """
    from etvsched.simulation.policies.choice import POLICIES

    config = study._config
    if not isinstance(config.subject, Scenario):
        raise InputError(f"{config.name}: simulate needs a terminal; load a configuration")
    if seed is not None:
        config = config.with_seed(check_count("seed", seed, least=0))
    given = default_policies(config, route is not None) if policies is None else policies
    choices = _choices("policies", given, tuple(dict.fromkeys([*POLICIES, PLAN, *NAMES])))
    times = check_seconds("time_limit", time_limit), check_seconds("notice", notice)
    batch = simulation_batch(
        config,
        choices,
        *times,
        runs=None if runs is None else check_count("runs", runs),
        route=None
        if route is None
        else read_given_route(_route_source(route), config, warnings.warn),
    )
    return _run(batch, out, workers)


def open_results(folder: FilePath) -> dict[str, "DataFrame"]:
    """The tables of a result folder of any release, as `Answer.tables`. Nothing is written."""
    path = Path(folder)
    manifest = read_manifest(path)
    if manifest.command == "reproduce":
        from etvsched.reproduce.page import stored_report

        report = stored_report(path, manifest.runs)
    else:
        report = build_report(Results.of(manifest, read_records(path)))
    return Answer.of(report, manifest.settings).tables


def _run(batch: Batch, out: FilePath | None, workers: int | None) -> Answer:
    executor = Executor(None if workers is None else check_count("workers", workers))
    output = Output(None if out is None else Path(out))
    return Answer.of(run_batch(batch, executor, output, Observer()), batch.manifest.settings)


class _Warner(Observer):
    """Turns into Python warnings those that `load` has not given already."""

    def __init__(self, given: Sequence[str]) -> None:
        self._given = given

    def warn(self, text: str) -> None:
        if text not in self._given:
            warnings.warn(text, stacklevel=2)


def _previous_source(previous: Any) -> tuple[Path | list[list[str]], list[list[str]] | None]:
    """A schedule's file or rows, and the rows of its motions."""
    if isinstance(previous, str | os.PathLike):
        return Path(previous), None
    if is_frame(previous):
        return frame_rows(previous), None
    if isinstance(previous, Answer) and (schedule := previous._rows("schedule")):
        return schedule, previous._rows("motions")
    raise InputError(
        "previous takes a schedule's file, its data frame or an answer of solve, "
        f"not {type(previous).__name__}"
    )


def _route_source(route: Any) -> str | list[list[str]]:
    if isinstance(route, str | os.PathLike):
        return str(os.fspath(route))
    return frame_rows(route) if is_frame(route) else shlex.join(map(str, route))


def _choices(
    argument: str, given: Algorithm | Sequence[Algorithm], names: Sequence[str] = NAMES
) -> list[AlgorithmChoice]:
    """A repeat counts once. Functions that share a name, as partials do, are numbered."""
    if isinstance(given, str):
        return [*check_algorithms(argument, given, names)]
    items = list(given) if isinstance(given, Iterable) else [given]
    choices: dict[str, AlgorithmChoice] = {}
    for place, item in enumerate(items or [""]):
        if not callable(item):
            (name,) = check_algorithms(argument, [str(item)], names)
            choices.setdefault(name, name)
        elif item not in items[:place]:
            algorithm = adopt_algorithm(item, taken=choices)
            choices[algorithm.name] = algorithm
    return list(choices.values())
