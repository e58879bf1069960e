"""What the trials say of a claim."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from etvsched.report.contents.trials import Contest

HOLDS, PARTLY, FAILS, OPEN = "holds", "partly", "does not hold", "undecided"


class Verdict(NamedTuple):
    word: str
    evidence: str


NEEDS_RUNS = Verdict(OPEN, "One run has no spread.")


def by_share(cases: Sequence[bool]) -> str:
    """A claim holds if it is true in every case, and partly if in at least half."""
    return HOLDS if all(cases) else PARTLY if 2 * sum(cases) >= len(cases) else FAILS


def tally(cases: Sequence[bool]) -> str:
    return f"{sum(cases)} of {len(cases)}"


def beats(contest: Contest, winner: str, loser: str) -> bool:
    """Significantly."""
    return any(
        pair.better == winner and loser in (pair.algorithm_a, pair.algorithm_b)
        for pair in contest.comparisons
    )


def passes_abc_at(contest: Contest, algorithm: str) -> int | None:
    """The first sampled iteration at which its mean is below the one that ABC ends with."""
    curve = contest.curves[algorithm]
    below = np.flatnonzero(curve.mean < contest.means["abc"])
    return int(curve.iteration[below[0]]) if len(below) else None
