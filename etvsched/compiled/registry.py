"""What the decorators of `kernels` record for the compiler, which is imported much later."""

from collections.abc import Callable
from typing import Any, Literal

Role = Literal["helper", "inline", "dispatch_on_class", "intrinsic"]

undeclared: list[tuple[Callable[..., Any], Role]] = []  # functions that numba does not know yet
compile_listeners: list[Callable[[str], None]] = []  # get a kernel's name as it starts to compile
