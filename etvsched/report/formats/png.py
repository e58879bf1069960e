"""A plot as an image. Only here is matplotlib imported, and only when a plot is wanted."""

import gc
import io
import logging
import os
import sys
import warnings
from contextlib import suppress
from functools import cache

from etvsched.report.document import Plot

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
