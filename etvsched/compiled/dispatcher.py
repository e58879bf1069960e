"""What happens when a kernel meets new types: it is loaded from the cache, or else compiled."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from etvsched.compiled.cache import entry_of
from etvsched.compiled.pipeline import KERNEL_OPTIONS, KernelPipeline, declare
from etvsched.compiled.registry import compile_listeners, undeclared


class KernelDispatcher(CPUDispatcher):
    """numba's dispatcher, with our cache and our compiler pipeline."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        options = KERNEL_OPTIONS if allocates else {**KERNEL_OPTIONS, "_nrt": False}
        super().__init__(function, targetoptions=options, pipeline_class=KernelPipeline)

    @global_compiler_lock
    def compile(self, signature: Any) -> Any:
        if signature not in self.overloads:
            entry = entry_of(self.py_func, signature)
            compile_anew = self._compile_anew
            with _collector_paused():
                result = entry.load_or(compile_anew) if entry else compile_anew(signature)
            self.add_overload(result)
        return self.overloads[signature].entry_point

    def _compile_anew(self, signature: Any) -> Any:
        for listener in compile_listeners:
            listener(self.py_func.__name__)
        with _jit_enabled():
            self.targetctx.refresh()
            while undeclared:
                declare(*undeclared.pop())
            return self._compiler.compile(signature, None)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Put off collecting the compiler's garbage until other processes can load the kernel."""
    resume = gc.enable if gc.isenabled() else gc.disable
    gc.disable()
    try:
        yield
    finally:
        resume()


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT serves to debug one's own functions. Ours would take hours without."""
    disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
    try:
        yield
    finally:
        numba.config.DISABLE_JIT = disabled
