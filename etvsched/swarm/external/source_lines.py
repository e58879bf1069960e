"""Finds the file and line of a user's code, to end an error message with."""

import inspect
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
        is_library = frame.filename.startswith(_LIBRARIES) or frame.filename.endswith(_CYTHON)
        if not is_library or (code and frame.filename == code.co_filename):
            return f", in {frame.filename} line {frame.lineno}"
    return of_function(function) if function else ""
