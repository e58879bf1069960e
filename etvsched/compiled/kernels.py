"""How kernels are compiled.

No fast-math flag is set anywhere, so NaN and infinity keep their meaning and a seed gives the
same result on every processor.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from etvsched.compiled.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


# Without numba's runtime (_nrt) arrays carry no reference count, whose atomic updates would cost
# more than a whole move. Such code cannot allocate or assign one slice to another.
_HELPER = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
INLINE_OPTIONS = {**_HELPER, "forceinline": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that allocates nothing."""
    return cast(Function, numba.extending.register_jitable(**_HELPER)(function))


def inline(function: Function) -> Function:
    """Like `helper`, but always merged into its caller: for the innermost loops."""
    return cast(Function, numba.extending.register_jitable(**INLINE_OPTIONS)(function))


@contextmanager
def on_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call `callback` once, when the first kernel that is not in the cache starts to compile."""
    pending = [callback]

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
