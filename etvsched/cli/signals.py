"""Ctrl-C and SIGTERM.

A result folder is safe at every instant, so the process simply ends. An exception would be less
sure: one that is raised while numba compiles can be swallowed.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")

_SIGNALS = signal.SIGINT, signal.SIGTERM
_SHOW_CURSOR = "\x1b[?25h"


def exit_code(signal_number: int) -> int:
    """The exit code by which a shell shows that this signal ended a process."""
    return 128 + signal_number


def exit_on_signals() -> None:
    """Make Ctrl-C and SIGTERM kill the workers and end the process at once."""
    command = os.getpid()

    def end(number: int, _: object) -> None:
        if os.getpid() == command:  # not in a worker that has only just been forked
            with suppress(OSError):
                verb = "Interrupted" if number == signal.SIGINT else "Terminated"
                message = f"\n{verb}. Finished trials are kept; the same command resumes.\n"
                os.write(2, (_SHOW_CURSOR * os.isatty(2) + message).encode())
            if pool := sys.modules.get("multiprocess.process"):
                for worker in pool.active_children():
                    worker.kill()
                    worker.join()
        os._exit(exit_code(number))

    for number in _SIGNALS:
        signal.signal(number, end)


def run_until_signal(work: Callable[[threading.Event], T]) -> tuple[T, int | None]:
    """Run `work`, and set its event on a first signal; a second one ends the process.

    Returns the result, and the number of the signal if there was one.
    """
    from concurrent.futures import ThreadPoolExecutor, wait

    stop, received = threading.Event(), []

    def ask_to_stop(number: int, _: object) -> None:
        received.append(number)
        stop.set()
        restore()

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler)

    before = {number: signal.getsignal(number) for number in _SIGNALS}
    for number in _SIGNALS:
        signal.signal(number, ask_to_stop)
    try:
        # Python handles a signal only in the main thread, and only between its own instructions.
        with ThreadPoolExecutor(1) as background:
            running = background.submit(work, stop)
            while not wait([running], timeout=0.05).done:
                pass
        return running.result(), next(iter(received), None)
    finally:
        restore()
