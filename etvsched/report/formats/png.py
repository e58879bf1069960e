"""Plots as images, drawn in parallel. Only here is matplotlib imported, and only to draw."""

import gc
import io
import logging
import math
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from etvsched.compiled.processes import Worker, can_fork
from etvsched.experiment.resources import available_cores
from etvsched.report.document import Plot

_PLOTS_PER_WORKER, _MAX_WORKERS = 2, 8
_DPI = 150
_FAST_COMPRESSION = {"compress_level": 3}
_FALLBACK_FONTS = ("Noto Sans CJK SC", "WenQuanYi Zen Hei", "Microsoft YaHei", "PingFang SC")
_STYLE = {
    "text.parse_math": False,  # a user's $x_1$ stays text
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
}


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


def to_png(plot: Plot) -> bytes:
    """Draw the plot in our style, whatever the user's matplotlib settings are."""
    import_matplotlib()
    from matplotlib import font_manager, style
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    installed = font_manager.get_font_names()
    fonts = ["DejaVu Sans", *(font for font in _FALLBACK_FONTS if font in installed)]
    with style.context(["default", _STYLE, {"font.family": fonts}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|.*layout not applied")
        figure, image = Figure(figsize=(9, 3.8), dpi=_DPI, layout="constrained"), io.BytesIO()
        canvas = FigureCanvasAgg(figure)
        plot.draw(figure)
        # savefig would go through the whole figure once more, only to lay it out.
        canvas.print_png(image, metadata={"Software": None}, pil_kwargs=_FAST_COMPRESSION)
    return image.getvalue()


@cache
def import_matplotlib() -> None:
    """Import matplotlib quietly and quickly, leaving the user's choice of backend as it is."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it announces its font cache
    # It fails on an MPLBACKEND that is not installed, though writing a PNG needs no backend.
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    collecting = gc.isenabled()
    gc.disable()  # an import makes many objects and no garbage
    try:
        import matplotlib.backends.backend_agg
        import matplotlib.figure
        import matplotlib.style
    finally:
        if collecting:
            gc.enable()
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):  # a notebook that calls us still gets the backend that it chose
            matplotlib.rcParams["backend"] = backend
