"""`--objective module:function`."""

import hashlib
import importlib
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from etvsched.errors import InputError
from etvsched.swarm.user_function import CostFunction


@dataclass(frozen=True)
class NamedObjective:
    name: str
    function: CostFunction
    source_digest: str  # of the module's own file, so that an edit starts a new experiment


def import_objective(name: str) -> NamedObjective:
    """The module is looked for in the current folder first. A path to a .py file works too."""
    module_name, _, attribute = name.rpartition(":")
    if not module_name or not attribute:
        raise InputError(f"--objective {name}: write it as module:function, such as costs:sphere")
    folder = Path.cwd()
    if module_name.endswith(".py"):
        folder, module_name = Path(module_name).resolve().parent, Path(module_name).stem
    sys.path.insert(0, str(folder))
    try:
        with redirect_stdout(sys.stderr):
            module = importlib.import_module(module_name)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"--objective {name}: cannot import {module_name}: {cause}") from None
    function = getattr(module, attribute, None)
    if not callable(function):
        raise InputError(f"--objective {name}: {module_name} has no function {attribute!r}")
    file = Path(getattr(module, "__file__", None) or "")
    source = file.read_bytes() if file.is_file() else b""
    return NamedObjective(name, function, hashlib.sha256(source).hexdigest())
