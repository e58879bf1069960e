"""A sum of terms that are never negative, kept up to date in O(1) as it falls."""

from etvsched.compiled import inline

_FALL_BEFORE_RESUMMING = 16


@inline
def is_trustworthy(running: float, last_fresh_sum: float) -> bool:
    """A running total keeps the rounding error of the largest value it had.

    Summing afresh after each sixteen-fold fall keeps that error relative, down to 1e-300. The
    comparison is false for infinity and NaN too.
    """
    return running * _FALL_BEFORE_RESUMMING > last_fresh_sum
