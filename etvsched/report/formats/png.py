"""A plot as an image. Only here is matplotlib imported, and only when a plot is wanted."""

import io
import logging
import os
import sys
import warnings
from contextlib import suppress

from etvsched.report.document import Plot

_DPI = 150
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
    _import_matplotlib()
    from matplotlib import font_manager, style
    from matplotlib.figure import Figure

    installed = font_manager.get_font_names()
    fonts = ["DejaVu Sans", *(font for font in _FALLBACK_FONTS if font in installed)]
    with style.context(["default", _STYLE, {"font.family": fonts}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure, image = Figure(figsize=(9, 3.8), layout="constrained"), io.BytesIO()
        plot.draw(figure)
        figure.savefig(image, format="png", dpi=_DPI, metadata={"Software": None})
    return image.getvalue()


def _import_matplotlib() -> None:
    """It fails on an MPLBACKEND that is not installed, though writing a PNG needs no backend."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it announces its font cache
    if "matplotlib" in sys.modules or not (backend := os.environ.pop("MPLBACKEND", None)):
        return
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):  # a notebook that calls us still gets the backend that it chose
        matplotlib.rcParams["backend"] = backend
