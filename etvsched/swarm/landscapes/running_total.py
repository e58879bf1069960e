"""A sum of terms that are never negative, kept up to date in O(1) as it falls."""

from etvsched.compiled.intrinsics import pick, select
from etvsched.compiled.kernels import inline

_FALL_BEFORE_RESUMMING = 16


@inline
def lowered(running: float, old: float, new: float, last_fresh_sum: float) -> tuple[float, bool]:
    """The total with the term `old` replaced if `new` is less, and whether to sum it afresh.

    A running total keeps the rounding error of the largest value it had. Summing afresh after
    each sixteen-fold fall keeps that error relative, down to 1e-300. An infinite total is summed
    afresh after every gain.
    """
    change = new - old
    running += select(change < 0, change, 0.0)
    return running, not running * _FALL_BEFORE_RESUMMING > pick(new < old, last_fresh_sum, -1.0)
