"""Scheduling for the elevating transfer vehicle (ETV) of an air cargo terminal."""

from typing import TYPE_CHECKING, Any

from etvsched.errors import InputError, RunError
from etvsched.version import __version__

if TYPE_CHECKING:
    from etvsched.api import (
        Minimum,
        Study,
        load,
        minimize,
        open_results,
        run,
        score,
        simulate,
        solve,
    )

__all__ = [
    "InputError",
    "Minimum",
    "RunError",
    "Study",
    "__version__",
    "load",
    "minimize",
    "open_results",
    "run",
    "score",
    "simulate",
    "solve",
]


def __getattr__(name: str) -> Any:
    """The API loads on first use, so that `etvsched --help` need not wait for numba."""
    if name not in __all__:
        raise AttributeError(f"module 'etvsched' has no attribute {name!r}")
    from etvsched import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
