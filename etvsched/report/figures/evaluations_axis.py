"""A logarithmic axis of evaluations."""

from etvsched.report.figures.style import Axes

_WIDE = 100  # the ratio of its ends from which the powers of ten are labels enough


def label_evaluations(axes: Axes) -> None:
    """Make the x axis logarithmic, with ticks such as 10k and 1M."""
    axes.set(xscale="log", xlabel="Evaluations, log scale")
    low, high = axes.get_xlim()
    digits = ("2", "5") if high < _WIDE * low else ()
    axes.xaxis.set_major_formatter(lambda count, _: _abridged(count))
    axes.xaxis.set_minor_formatter(lambda count, _: _abridged(count) * (f"{count:e}"[0] in digits))


def _abridged(count: float) -> str:
    size, suffix = next(p for p in ((1e9, "G"), (1e6, "M"), (1e3, "k"), (0, "")) if count >= p[0])
    return f"{count / (size or 1):g}{suffix}"
