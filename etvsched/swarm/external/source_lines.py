"""Words an error of a user's code: its causes, and the file and line to look at."""

import inspect
import os
import sysconfig
import traceback
from functools import partial
from types import CodeType
from typing import Any

from etvsched.source_digest import ROOT

_LIBRARIES = (
    str(ROOT / "_")[:-1],  # with its final separator
    *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")),
    "<frozen",
)
_CYTHON = (".pyx", ".pxd", ".pxi")  # whose frames have paths from the machine that built them
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}
_MAX_CAUSES = 8


def is_library_file(path: str) -> bool:
    """Whether the file is Python's, etvsched's or an installed package's, and so not the user's."""
    in_package = not _PACKAGE_FOLDERS.isdisjoint(path.split(os.sep))  # noqa: PTH206
    return in_package or path.startswith(_LIBRARIES) or path.endswith(_CYTHON)


def with_causes(error: BaseException, *others: BaseException) -> str:
    """The error's type and message, and then those of its chain, its group, and any `others`.

    Libraries often wrap the error that says what is wrong in one that does not.
    """
    shown: dict[str, None] = {}
    seen, stack = set(), [*others, error]
    while stack and len(shown) <= _MAX_CAUSES:
        if id(each := stack.pop()) not in seen:
            seen.add(id(each))
            shown[f"{type(each).__name__}: {each}"] = None
            cause = each.__cause__ if each.__suppress_context__ else each.__context__
            stack += [cause] if cause is not None else []
            stack += reversed(each.exceptions) if isinstance(each, BaseExceptionGroup) else []
    return "; caused by ".join(shown)


def innermost(function: Any) -> Any:
    """What the user wrote, inside any partials and decorators."""
    function = inspect.unwrap(function)
    return innermost(function.func) if isinstance(function, partial) else function


def code_of(function: Any) -> CodeType | None:
    """The code object of a function or of a callable object."""
    function = innermost(function)
    return getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)


def of_function(function: Any) -> str:
    """ ", in FILE line N" for the function's definition, or nothing for a compiled one."""
    code = code_of(function)
    return f", in {code.co_filename} line {code.co_firstlineno}" if code else ""


def of_error(error: BaseException, function: Any = None) -> str:
    """The same for the innermost frame of the error in the user's files or in the function's."""
    code = code_of(function) if function else None
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not is_library_file(frame.filename) or (code and frame.filename == code.co_filename):
            return f", in {frame.filename} line {frame.lineno}"
    return of_function(function) if function else ""
