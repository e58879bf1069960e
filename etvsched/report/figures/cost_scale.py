"""An axis for costs that may span 600 decades, and include an exact 0."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from etvsched.arrays import Floats
from etvsched.report.figures.style import Axes

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MIN_DECADES = 2  # for a logarithmic axis
_LARGEST_LINEAR = 1e300  # matplotlib overflows beyond


@dataclass(frozen=True)
class CostScale:
    """A logarithmic axis is drawn as a linear one of exponents, with 0 a step below the rest."""

    exponents: range | None = None  # of the ticks; None for a linear axis
    has_zero: bool = False

    @classmethod
    def fit(cls, costs: ArrayLike) -> "CostScale":
        """Logarithmic if the costs span enough decades and none is negative; else linear."""
        values = np.asarray(costs, float)
        finite = values[np.isfinite(values)]
        decades = np.log10(finite[finite > 0])
        if (finite < 0).any() or not len(decades) or np.ptp(decades) < _MIN_DECADES:
            return cls()
        step = next(s for s in (1, 2, 5, 10, 20, 50, 100) if np.ptp(decades) <= 7 * s)
        low, high = math.floor(decades.min() / step), math.ceil(decades.max() / step)
        return cls(range(low * step, high * step + 1, step), bool((finite == 0).any()))

    def transform(self, costs: ArrayLike) -> Floats:
        """Where the costs go on the axis. An infinite one is left out."""
        values = np.where(np.isfinite(costs), costs, np.nan)
        if self.exponents is None:
            return np.clip(values, -_LARGEST_LINEAR, _LARGEST_LINEAR)
        with np.errstate(divide="ignore"):
            return np.maximum(np.log10(values), self.exponents.start - self.exponents.step)

    def label(self, axes: Axes, text: str) -> None:
        """Set the ticks and the label of the y axis."""
        if self.exponents is None:
            axes.set_ylabel(text)
            return
        ticks = {power: f"10{str(power).translate(_SUPERSCRIPTS)}" for power in self.exponents}
        if self.has_zero:
            ticks[self.exponents.start - self.exponents.step] = "0"
            axes.axhline(self.exponents.start - self.exponents.step / 2, color="grey", ls=":", lw=1)
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.set_ylabel(f"{text}, log scale")
