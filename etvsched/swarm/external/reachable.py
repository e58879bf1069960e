"""Lists everything that a user's function can reach: its helpers, globals, closures and objects.

The order depends only on the code and the data, so it is the same in every process.
"""

import dis
import marshal
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from etvsched.swarm.external.source_lines import innermost, is_library_file

SCALARS = frozenset({type(None), bool, int, float, complex, str, bytes})
MAX_OBJECTS = 1_000_000  # a function that holds a whole application is not followed to the end

# What Python adds to a class or a module, in part only once it has been used or pickled.
_BOOKKEEPING = {
    *("__builtins__", "__cached__", "__dict__", "__file__", "__firstlineno__", "__loader__"),
    *("__module__", "__path__", "__slotnames__", "__spec__", "__warningregistry__", "__weakref__"),
    "_abc_impl",
}
_READS_ANY_GLOBAL = frozenset({"eval", "exec", "globals"})


def reachable(function: Any, is_leaf: Callable[[Any], bool]) -> Iterator[Any]:
    """The function and all that it refers to, depth first, without looking inside leaves.

    Libraries' code appears as its name. An object that is met again appears as its position.
    """
    home = getattr(innermost(function), "__module__", None)  # the user's, even if it is installed
    seen: dict[int, tuple[int, Any]] = {}  # it keeps each object alive, so that no id is reused
    stack = [function]
    while stack and len(seen) < MAX_OBJECTS:
        thing = stack.pop()
        if type(thing) in SCALARS:
            yield thing
        elif id(thing) in seen:
            yield seen[id(thing)][0]
        else:
            seen[id(thing)] = len(seen), thing
            yield thing
            with suppress(Exception):  # a user's object may raise anything
                stack += () if is_leaf(thing) else reversed(_parts(thing, home))


def is_users_module(module: ModuleType | None) -> bool:
    """Whether the module is a script, a notebook or a file outside the installed libraries."""
    names = vars(module) if module else {}
    files = [names["__file__"]] if names.get("__file__") else list(names.get("__path__", ()))
    if files:
        return not is_library_file(files[0])
    return module is not None and names.get("__spec__") is None


def imported_by(code: CodeType) -> list[str]:
    """The modules that the code, or a function within it, has an import statement for."""
    return _names_used(code, "IMPORT_NAME")


def _parts(thing: Any, home: str | None) -> list[Any]:
    kind = type(thing)
    if kind in (list, tuple):
        if set(map(type, thing)) <= SCALARS:
            return [marshal.dumps(thing, 2)]  # a version whose bytes depend on the values alone
        return [len(thing), *thing]
    if kind in (set, frozenset):
        return [sorted(thing, key=repr)]
    if kind is dict:
        return [list(thing), list(thing.values())]
    if isinstance(thing, np.ndarray):
        return [thing.tolist()] if thing.dtype.hasobject else []
    if kind is CodeType:
        return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
    if kind is CellType:
        return [thing.cell_contents]
    if kind is FunctionType:
        return _parts_of_function(thing, home)
    if kind is MethodType:
        return [thing.__func__, thing.__self__]
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, ModuleType):
        return _attributes(vars(thing)) if is_users_module(thing) else [thing.__name__]
    if isinstance(thing, type):
        if _is_users_class(thing, home):
            return [thing.__bases__, *_attributes(vars(thing))]
        return [thing.__module__, thing.__qualname__]
    if _is_users_class(kind, home):  # its own way of pickling may leave something out
        return [kind, *_attributes(getattr(thing, "__dict__", {})), *_pickled_parts(thing)]
    if hasattr(thing, "__wrapped__"):  # by numba, a cache, staticmethod or classmethod
        return [thing.__wrapped__]
    return _pickled_parts(thing)


def _parts_of_function(function: FunctionType, home: str | None) -> list[Any]:
    held = [function.__closure__, *_attributes(vars(function))]
    if not _is_users_function(function, home):
        return [function.__module__, function.__qualname__, *held]
    code, scope = function.__code__, function.__globals__
    names = _names_used(code, "LOAD_GLOBAL", "LOAD_NAME")
    used = scope if _READS_ANY_GLOBAL & {*names} else {n: scope[n] for n in names if n in scope}
    imported = filter(is_users_module, map(sys.modules.get, imported_by(code)))
    defaults = function.__defaults__, function.__kwdefaults__
    return [code, *defaults, *held, *_attributes(used), *imported]


def _pickled_parts(thing: Any) -> list[Any]:
    """What pickle would store of an object; nothing for a lock, a file and their like."""
    try:
        with warnings.catch_warnings(action="ignore"):
            recipe = thing.__reduce_ex__(4)
        if isinstance(recipe, str):
            return [recipe]
        return [*recipe[:3], *(list(items or ()) for items in recipe[3:5])]
    except Exception:
        return []


def _attributes(values: Mapping[str, Any]) -> list[Any]:
    return [part for name in sorted(values.keys() - _BOOKKEEPING) for part in (name, values[name])]


def _is_users_function(function: FunctionType, home: str | None) -> bool:
    return function.__module__ == home or not is_library_file(function.__code__.co_filename)


def _is_users_class(kind: type, home: str | None) -> bool:
    return kind.__module__ == home or is_users_module(sys.modules.get(kind.__module__))


def _names_used(code: CodeType, *operations: str) -> list[str]:
    names = [each.argval for each in dis.get_instructions(code) if each.opname in operations]
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return list(
        dict.fromkeys(names + [n for each in inner for n in _names_used(each, *operations)])
    )
