"""Plots drawn in parallel, by forked processes."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from etvsched.compiled.processes import Worker, can_fork
from etvsched.experiment.resources import available_cores
from etvsched.report.document import Plot
from etvsched.report.formats.png import import_matplotlib, to_png

_PLOTS_PER_WORKER, _MAX_WORKERS = 2, 8


def to_pngs(plots: Sequence[Plot]) -> dict[str, bytes]:
    """Each plot's PNG by its name. What a worker fails to draw is drawn in this process."""
    # Only a forked process has matplotlib and the data at no cost.
    worthwhile = min(math.ceil(len(plots) / _PLOTS_PER_WORKER), _MAX_WORKERS)
    processes = min(available_cores(), worthwhile) if plots and can_fork() else 1
    workers: list[Worker] = []
    try:
        for first in range(1, processes):
            import_matplotlib()
            with suppress(OSError, AssertionError):  # no more processes, or this is a daemon
                workers.append(Worker(_send_pngs, plots[first::processes]))
        images = {plot.name: to_png(plot) for plot in plots[::processes]}
        for worker in workers:
            with suppress(EOFError, OSError):
                images |= worker.connection.recv()
    finally:
        for worker in workers:
            worker.end()
    return {plot.name: images.get(plot.name) or to_png(plot) for plot in plots}


def _send_pngs(connection: Any, plots: Sequence[Plot]) -> None:
    with suppress(Exception):  # the parent meets it again, and reports it
        connection.send({plot.name: to_png(plot) for plot in plots})
