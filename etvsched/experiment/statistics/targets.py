"""The share of targets reached by evaluations, which COCO calls the runtime distribution."""

from collections.abc import Iterable

import numpy as np

from etvsched.arrays import Floats, Ints

TARGETS = np.logspace(-8, 2, 51)  # errors above the optimum, five to a decade as in COCO
_POINTS = 100


def evaluation_marks(most: int) -> Ints:
    """Evenly spread on a logarithmic axis, with every power of ten and the last."""
    powers = 10 ** np.arange(len(str(most)))
    return np.unique(np.r_[np.rint(np.geomspace(1, most, _POINTS)), powers].astype(np.int64))


def share_reached(curves: Iterable[Floats], marks: Ints) -> Floats:
    """Of all pairs of a run and a target. A curve has rows of (iteration, evaluations, error).

    A target counts from the first sample of the curve that meets it, so never too early.
    """
    shares = []
    for curve in curves:
        met = len(TARGETS) - np.searchsorted(TARGETS, np.append(np.inf, curve[:, 2]))
        shares.append(met[np.searchsorted(curve[:, 1], marks, "right")] / len(TARGETS))
    return np.mean(shares, axis=0)
