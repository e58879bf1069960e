"""Runs each trial of a user's code in a new process, so that none inherits another's state."""

import io
import marshal
import pickle
import sys
from contextlib import ExitStack, suppress
from types import CodeType, ModuleType
from typing import Any

from etvsched.compiled.processes import Worker, can_fork
from etvsched.experiment.cases.case import Case
from etvsched.experiment.running.attempt import attempt
from etvsched.experiment.store.record import Trial


def start_isolated(case: Case | bytes, trial: Trial, threads: int) -> Worker:
    """A process that sends back the result of `attempt`.

    A case that is still pickled has come to a dask worker, whose threads make forking unsafe.
    """
    if isinstance(case, bytes):
        return Worker(_run_once, case, trial, threads, preload=[__name__, "numba"])
    if not can_fork():
        with suppress(Exception):  # then `Worker` forks after all, or says why it cannot
            case = pickled_case(case)
    return Worker(_run_once, case, trial, threads)


def pickled_case(case: Case) -> bytes:
    """The case with the user's modules as code, since another machine cannot import them."""
    from etvsched.swarm.external.generators import is_generator
    from etvsched.swarm.external.reachable import reachable
    from etvsched.swarm.external.source_lines import innermost

    functions = [f for name in ("", *case.external) for f in case.users_code(name)]
    try:
        return _pickled(case, [x for f in functions for x in reachable(f, is_leaf=is_generator)])
    except Exception:  # a helper module holds what no pickle can, so it must be installed there
        return _pickled(case, list(map(innermost, functions)))


def _pickled(case: Case, things: list[Any]) -> bytes:
    """The user's modules that define any of `things` go by value."""
    import pkgutil

    import cloudpickle

    from etvsched.swarm.external.generators import SHARED
    from etvsched.swarm.external.reachable import is_users_module

    shared = {id(generator): name for name, generator in SHARED.items()}

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, thing: Any) -> Any:
            if id(thing) in shared:  # `from random import random` must not get a frozen copy
                return pkgutil.resolve_name, (shared[id(thing)],)
            if isinstance(thing, CodeType):  # cloudpickle drops the file's name, which errors show
                return marshal.loads, (marshal.dumps(thing),)
            return super().reducer_override(thing)

    names = {
        str(getattr(each, "__name__" if isinstance(each, ModuleType) else "__module__", ""))
        for each in things
    }
    with ExitStack() as stack:
        for name in names - cloudpickle.list_registry_pickle_by_value():
            if is_users_module(module := sys.modules.get(name)):
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        Pickler(content := io.BytesIO()).dump(case)
    return content.getvalue()


def _run_once(connection: Any, case: Case | bytes, trial: Trial, threads: int) -> None:
    from etvsched.swarm.external.generators import is_generator
    from etvsched.swarm.external.reachable import reachable
    from etvsched.swarm.external.user_output import flush_streams

    try:
        loaded: Case = pickle.loads(case) if isinstance(case, bytes) else case
    except Exception as error:
        connection.send(f"its worker cannot load your code: {type(error).__name__}: {error}")
        return
    functions = loaded.users_code(trial.algorithm)
    files = [x for f in functions for x in reachable(f, is_generator) if isinstance(x, io.IOBase)]
    outcome = attempt(loaded, trial, threads)
    flush_streams(*files)  # the process is ended as soon as it has answered
    connection.send(outcome)
