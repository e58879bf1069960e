"""Several plots at once, on all cores."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from etvsched.compiled.processes import Worker, can_fork
from etvsched.experiment.resources import available_cores
from etvsched.report.document import Plot
from etvsched.report.formats.png import import_matplotlib, to_png

_PLOTS_WORTH_A_PROCESS, _MOST_PAINTERS = 2, 8


def paint_all(plots: Sequence[Plot]) -> dict[str, bytes]:
    """Each plot's PNG by its name. What another process fails to draw is drawn here."""
    # Only a forked process has matplotlib and the data at no cost.
    worthwhile = min(math.ceil(len(plots) / _PLOTS_WORTH_A_PROCESS), _MOST_PAINTERS)
    shares = min(available_cores(), worthwhile) if plots and can_fork() else 1
    painters: list[Worker] = []
    try:
        for share in range(1, shares):
            import_matplotlib()
            with suppress(OSError, AssertionError):  # no more processes, or this is a daemon
                painters.append(Worker(_paint, plots[share::shares]))
        images = {plot.name: to_png(plot) for plot in plots[::shares]}
        for painter in painters:
            with suppress(EOFError, OSError):
                images |= painter.connection.recv()
    finally:
        for painter in painters:
            painter.end()
    return {plot.name: images.get(plot.name) or to_png(plot) for plot in plots}


def _paint(connection: Any, plots: Sequence[Plot]) -> None:
    with suppress(Exception):  # the parent meets it again, and reports it
        connection.send({plot.name: to_png(plot) for plot in plots})
