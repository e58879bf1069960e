"""Imports a user's code: `--objective costs:sphere`, `--algorithms mine:optimise`."""

import hashlib
import importlib
import importlib.util
import inspect
import sys
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any

from etvsched.errors import InputError
from etvsched.experiment.batches.code_digest import code_digest
from etvsched.swarm.external import source_lines
from etvsched.swarm.external.algorithm import ExternalAlgorithm, Optimiser
from etvsched.swarm.external.user_output import printing_to_stderr
from etvsched.swarm.user_function import CostFunction

_SIGNATURE = "cost", "lower", "upper", "evaluations", "seed"

_source_when_imported: dict[str, bytes] = {}  # by module


@dataclass(frozen=True)
class NamedObjective:
    """A user's objective, under its name on the command line."""

    name: str
    function: CostFunction
    source_digest: str  # of its code and data, so that an edit starts a new experiment


def import_objective(name: str) -> NamedObjective:
    """The objective that module:function names. Raises InputError if there is none."""
    return NamedObjective(name, *_import_function(name, f"--objective {name}", "costs:sphere"))


def import_algorithm(name: str) -> ExternalAlgorithm:
    """The algorithm that module:function names. Raises InputError if there is none."""
    function, digest = _import_function(name, f"algorithm {name}", "mine:optimise")
    _check_signature(name, function)
    return ExternalAlgorithm(name, function, digest)


def adopt_algorithm(function: Optimiser, taken: Container[str]) -> ExternalAlgorithm:
    """A function given to the API, named module:function, and numbered if that name is taken."""
    written = source_lines.innermost(function)
    named = written if hasattr(written, "__name__") else type(written)
    plain = f"{named.__module__}:{named.__name__}"
    names = (plain if number == 1 else f"{plain}#{number}" for number in count(1))
    name = next(name for name in names if name not in taken)
    _check_signature(name, function)
    module = sys.modules.get(getattr(written, "__module__", ""))
    return ExternalAlgorithm(name, function, code_digest(function, module))


def _check_signature(name: str, function: Optimiser) -> None:
    try:
        inspect.signature(function).bind(*_SIGNATURE)
    except ValueError:  # some compiled functions have no signature to read
        return
    except TypeError as error:
        raise InputError(
            f"algorithm {name} must take ({', '.join(_SIGNATURE)}): "
            f"{error}{source_lines.of_function(function)}"
        ) from None


def _import_function(name: str, what: str, example: str) -> tuple[Callable[..., Any], str]:
    """The module is looked for in the current folder first. A path to a .py file works too."""
    module_name, _, attribute = name.rpartition(":")
    if not module_name or not attribute:
        raise InputError(f"{what}: write it as module:function, such as {example}")
    try:
        with printing_to_stderr(), _without_bytecode():
            module = _import(module_name)
    except (Exception, SystemExit) as error:
        cause = source_lines.with_causes(error) + source_lines.of_error(error)
        raise InputError(f"{what}: cannot import {module_name}: {cause}") from None
    function: Any = module
    for part in attribute.split("."):
        function = getattr(function, part, None)
    if not callable(function):
        file = getattr(module, "__file__", None) or module_name
        raise InputError(f"{what}: {module_name} has no function {attribute!r} (in {file})")
    return function, code_digest(function, module)


def _import(module_name: str) -> ModuleType:
    file = Path(module_name if module_name.endswith(".py") else f"{module_name}.py").resolve()
    sys.path.insert(0, str(file.parent))
    importlib.invalidate_caches()
    if not (module_name.endswith(".py") or file.is_file()):
        return importlib.import_module(module_name)
    name, source = file.stem, file.read_bytes()
    if name in sys.modules and _file_of(sys.modules[name]) != file:  # code.py, or a second mine.py
        name += f"_{hashlib.sha256(bytes(file)).hexdigest()[:8]}"
    if name not in sys.modules or _source_when_imported.get(name, source) != source:
        spec = importlib.util.spec_from_file_location(name, file)
        assert spec
        sys.modules[name] = module = importlib.util.module_from_spec(spec)
        try:
            exec(compile(source, file, "exec"), vars(module))  # the very bytes that are hashed
        except BaseException:
            del sys.modules[name]
            raise
    _source_when_imported[name] = source
    return sys.modules[name]


@contextmanager
def _without_bytecode() -> Iterator[None]:
    """A .pyc file would hide an edit that keeps the size and the second."""
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before


def _file_of(module: ModuleType | None) -> Path:
    return Path(getattr(module, "__file__", None) or "").resolve()
