"""The public Python API. Import these names from `etvsched`; all other modules are internal."""

import json
import os
import shlex
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from etvsched.algorithms import NAMES, runner_of
from etvsched.errors import InputError
from etvsched.experiment.batches.batch import scheduling_batch
from etvsched.experiment.batches.external import AlgorithmChoice, load_external, name_of
from etvsched.experiment.batches.user_code import adopt_algorithm
from etvsched.experiment.resources import available_cores, check_memory
from etvsched.experiment.running.executor import Executor
from etvsched.inputs.config import Config, load_config, read_given_route
from etvsched.inputs.flags import (
    check_algorithms,
    check_count,
    check_for_functions,
    check_number,
    check_seconds,
)
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT, MAX_DIMENSIONS
from etvsched.inputs.settings.validation import check_solver
from etvsched.swarm.external.algorithm import Optimiser
from etvsched.swarm.search import Minimum, run_trial
from etvsched.swarm.user_function import CostFunction, UserFunction
from etvsched.workflow import Observer, Output, answers
from etvsched.workflow.batch import run_batch

FilePath = str | os.PathLike[str]
Algorithm = str | Optimiser  # a name as for --algorithms, or a function of your own


@dataclass(frozen=True)
class Study:
    """What `load` read: a terminal and its tasks, or an instance file, with the settings."""

    name: str
    task_ids: tuple[str, ...] = field(repr=False)
    _config: Config = field(repr=False)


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
    path: FilePath, settings: Mapping[str, object] | None = None, *, tasks: FilePath | None = None
) -> Study:
    """Read a configuration or an instance file. `settings` maps dotted keys to values, as --set."""
    table = None if tasks is None else Path(tasks)
    overrides = [
        f"{key}={json.dumps(value, default=str, ensure_ascii=False)}"  # JSON is YAML
        for key, value in (settings or {}).items()
    ]
    config = load_config(Path(path), overrides, table, any_size=True)
    for text in config.warnings:
        warnings.warn(text, stacklevel=2)
    return Study(config.name, config.ids, config)


def score(study: Study, route: FilePath | Sequence[object] | None = None) -> dict[str, Any]:
    """Check and time a sequence of task ids, a schedule's file, or else the table's order."""
    if isinstance(route, os.PathLike):
        route = os.fspath(route)
    elif not (route is None or isinstance(route, str)):
        route = shlex.join(map(str, route))
    given = None if route is None else read_given_route(route, study._config, warnings.warn)
    return answers.score(study._config, given, None, Output(), Observer()).data


def solve(
    study: Study, time_limit: float = DEFAULT_TIME_LIMIT, *, stop_at_gap: float | None = None
) -> dict[str, Any]:
    """The best schedule that `time_limit` seconds can find, and a bound on any other."""
    time_limit = check_seconds("time_limit", time_limit)
    gap = None if stop_at_gap is None else check_number("stop_at_gap", stop_at_gap)
    return answers.solve(study._config, time_limit, Output(), Observer(), gap).data


def run(
    study: Study,
    *,
    algorithms: Algorithm | Sequence[Algorithm] | None = None,
    out: FilePath | None = None,
    workers: int | None = None,
) -> dict[str, Any]:
    """Run the study's batches. With `out`, write the result folder there, or resume it."""
    config = study._config
    choices = config.algorithms if algorithms is None else _choices("algorithms", algorithms)
    batch = scheduling_batch("run", config, choices)
    executor = Executor(None if workers is None else check_count("workers", workers))
    output = Output(None if out is None else Path(out))
    return run_batch(batch, executor, output, Observer()).data


def _choices(argument: str, given: Algorithm | Sequence[Algorithm]) -> list[AlgorithmChoice]:
    """A repeat counts once. Functions that share a name, as partials do, are numbered."""
    if isinstance(given, str):
        return [*check_algorithms(argument, given, NAMES)]
    items = list(given) if isinstance(given, Iterable) else [given]
    choices: dict[str, AlgorithmChoice] = {}
    for place, item in enumerate(items or [""]):
        if not callable(item):
            (name,) = check_algorithms(argument, [str(item)], NAMES)
            choices.setdefault(name, name)
        elif item not in items[:place]:
            algorithm = adopt_algorithm(item, taken=choices)
            choices[algorithm.name] = algorithm
    return list(choices.values())
