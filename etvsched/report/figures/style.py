"""What all plots share."""

from itertools import count
from typing import Any, TypeAlias

from etvsched.algorithms import LineStyle, line_style_of
from etvsched.report.table import readable

# matplotlib's, which is imported only to draw
Figure: TypeAlias = Any
Axes: TypeAlias = Any

# From the colour-blind-safe palettes of Okabe and Ito, and of Tol.
_POLICIES = {
    "fifo": LineStyle("#888888"),
    "nearest": LineStyle("#882255"),
    "due": LineStyle("#999933", "-."),
    "replan": LineStyle("#d55e00"),
    "plan": LineStyle("#0072b2", ":"),
    "hindsight": LineStyle("#000000", "--"),
}
ETV_COLOURS = "#0072b2", "#d55e00", "#009e73", "#aa4499", "#997700", "#3399cc", "#882255", "#444444"
CARGO_COLOURS = {"inbound": "#332288", "outbound": "#ddaa33"}
LATE_COLOUR = "#c1121f"
GATE_COLOURS = {"full": "#f0a3c8", "closed": "#333333"}
OUT_OF_SERVICE = {"facecolor": "#e4e4e4", "edgecolor": "#777777", "hatch": "////", "linewidth": 0}
BEGUN_COLOUR = "#968c80"  # of the tasks that had begun before a replanning
EMPTY = {"color": "#777777", "linewidth": 0.7, "linestyle": "--"}  # a move without a load
_MAX_LABEL_LENGTH = 30


def colour_of(algorithm: str) -> str:
    """The colour of an algorithm or a policy, the same in every plot."""
    return str(line_style(algorithm)["color"])


def line_style(algorithm: str) -> dict[str, Any]:
    """The line of an algorithm or a policy. Dashes keep two coinciding curves visible."""
    colour, dashes = _POLICIES.get(algorithm) or line_style_of(algorithm)
    return {"color": colour, "linestyle": dashes, "linewidth": 1.4, "label": algorithm}


def add_legend(figure: Figure, *axes: Axes) -> None:
    """Put one legend for all `axes` below the panels and lay the figure out. Call it last."""
    entries: dict[str, object] = {}
    for panel in axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    columns = min(len(entries), 6)
    legend = figure.legend(entries.values(), entries, loc="lower center", ncols=columns)
    lay_out(figure, legend.get_window_extent().y1 / figure.bbox.height)


def lay_out(figure: Figure, bottom: float = 0.0) -> None:
    """Fit the finished panels above `bottom`, in half the time of the constrained layout."""
    figure.set_layout_engine(None)
    figure.tight_layout(pad=0.5, rect=(0, bottom, 1, 1))
    figure.set_layout_engine(None)


def round_numbers(last: int, most: int = 7) -> list[int]:
    """About `most` round ticks for an axis that counts from 1 to `last`."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if last <= most * step)
    return [*[1] * (step > 2), *range(step, last + 1, step)]


def short_label(value: object) -> str:
    """A value as text, cut to the length of a label."""
    text = readable(value) or "null"
    return text if len(text) <= _MAX_LABEL_LENGTH else f"{text[: _MAX_LABEL_LENGTH - 1]}…"
