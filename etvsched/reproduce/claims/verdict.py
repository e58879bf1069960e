"""What the trials say of a claim."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from etvsched.report.contents.trials import CaseRuns

HOLDS, PARTLY, FAILS, OPEN = "holds", "partly", "does not hold", "undecided"


class Verdict(NamedTuple):
    """HOLDS, PARTLY, FAILS or OPEN, and a sentence with the numbers behind it."""

    word: str
    evidence: str


NEEDS_RUNS = Verdict(OPEN, "One run has no spread.")


def by_share(cases: Sequence[bool]) -> str:
    """A claim holds if it is true in every case, and partly if in at least half."""
    return HOLDS if all(cases) else PARTLY if 2 * sum(cases) >= len(cases) else FAILS


def tally(cases: Sequence[bool]) -> str:
    """How many are true, as "3 of 4"."""
    return f"{sum(cases)} of {len(cases)}"


def beats(group: CaseRuns, winner: str, loser: str) -> bool:
    """Whether `winner` is significantly better than `loser`."""
    return any(
        pair.better == winner and loser in (pair.algorithm_a, pair.algorithm_b)
        for pair in group.comparisons
    )


def passes_abc_at(group: CaseRuns, algorithm: str) -> int | None:
    """The first sampled iteration at which the algorithm's mean is below ABC's final mean."""
    curve = group.curves[algorithm]
    below = np.flatnonzero(curve.mean < group.means["abc"])
    return int(curve.iteration[below[0]]) if len(below) else None
