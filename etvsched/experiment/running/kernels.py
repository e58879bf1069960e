"""Precompiles kernels once, rather than in every worker."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from itertools import chain, zip_longest
from pathlib import Path

from etvsched.algorithms import COLONIES
from etvsched.compiled.folders import writable_folder
from etvsched.compiled.parallel_compile import WarmUp, build
from etvsched.errors import InputError
from etvsched.experiment.cases.case import Case
from etvsched.experiment.resources import available_cores
from etvsched.experiment.store.record import Trial
from etvsched.source_digest import all_modules


def build_kernels_of(trials: Mapping[Trial, Case], cores: int) -> None:
    """Compile or load the kernels of these trials. Workers that are forked later inherit them."""
    problems: dict[str, tuple[Case, set[str]]] = {}
    for trial, case in trials.items():
        problems.setdefault(case.problem_key, (case, set()))[1].add(trial.algorithm)
    jobs = [
        partial(case.warm_up, [name])
        for case, names in problems.values()
        for name in sorted(names, key=lambda name: (name not in COLONIES, name))  # slowest first
    ]
    build(jobs, cores)


def build_all_kernels(workers: int | None, warn: Callable[[str], None]) -> Path:
    """Compile every kernel of the package. Returns the folder that holds them."""
    if (folder := writable_folder()) is None:
        raise InputError("no folder for kernels can be written; name one in NUMBA_CACHE_DIR")
    if (asked := os.environ.get("NUMBA_CACHE_DIR")) and folder.parent != Path(asked):
        warn(f"NUMBA_CACHE_DIR is {asked}, which cannot be written")
    cores = available_cores()
    build(all_jobs(), min(workers or cores, cores))
    return folder


def all_jobs() -> list[WarmUp]:
    """A package with kernels has a module `precompile`, whose `jobs()` build all of them."""
    modules = sorted(module for module in all_modules() if module.endswith(".precompile"))
    each = [import_module(f"etvsched.{module}").jobs() for module in modules]
    return list(filter(None, chain.from_iterable(zip_longest(*each))))  # the slowest of each lead
