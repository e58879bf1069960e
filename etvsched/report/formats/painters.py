"""Several plots at once, on all cores."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from etvsched.experiment.resources import available_cores
from etvsched.report.document import Plot
from etvsched.report.formats.png import import_matplotlib, to_png

_MOST_PAINTERS = 8


def paint_all(plots: Sequence[Plot]) -> dict[str, bytes]:
    """Each plot's PNG by its name. What another process fails to draw is drawn here."""
    # Only a forked process has matplotlib and the data at no cost. Forking is unsafe on macOS.
    cores = available_cores() if sys.platform == "linux" else 1
    shares = max(1, min(cores, len(plots), _MOST_PAINTERS))
    painters = []
    try:
        for share in range(1, shares):
            with suppress(OSError, AssertionError):  # no more processes, or we are a daemon
                painters.append(_start_painter(plots[share::shares]))
        images = {plot.name: to_png(plot) for plot in plots[::shares]}
        for _, connection in painters:
            with suppress(EOFError, OSError):
                images |= connection.recv()
    finally:
        for process, connection in painters:
            process.kill()
            process.join()
            connection.close()
    return {plot.name: images.get(plot.name) or to_png(plot) for plot in plots}


def _start_painter(plots: Sequence[Plot]) -> tuple[Any, Any]:
    import multiprocess

    import_matplotlib()
    context = multiprocess.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_paint, args=(plots, ours, theirs, os.getpid()), daemon=True)
    with theirs:
        process.start()
    return process, ours


def _paint(plots: Sequence[Plot], parents_end: Any, connection: Any, parent: int) -> None:
    parents_end.close()  # or sending to a dead parent would wait for ever
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    with suppress(Exception):  # the parent meets it again, and reports it
        connection.send({plot.name: to_png(plot) for plot in plots if os.getppid() == parent})
    os._exit(0)  # without flushing what the parent had yet to print
