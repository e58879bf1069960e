"""What a policy is allowed to see."""

from dataclasses import dataclass, replace

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.sequencing_problem import Jobs, SequencingProblem
from etvsched.solvers.precedence import pairs_in_order


@dataclass(frozen=True)
class Outlook:
    """The known, unfinished jobs in order of arrival, as a problem that starts here and now."""

    problem: SequencingProblem
    jobs: Ints  # each one's number in the whole shift

    @classmethod
    def of(cls, shift: SequencingProblem, jobs: Ints, here: int, now: float) -> "Outlook":
        counts = np.diff(shift.first_mode)[jobs]
        first_mode = np.append(0, np.cumsum(counts))
        offsets = np.repeat(shift.first_mode[jobs] - first_mode[:-1], counts)
        modes = offsets + np.arange(first_mode[-1])
        renumbered = np.full(shift.size, -1)
        renumbered[jobs] = np.arange(len(jobs))
        pairs = renumbered[shift.precedence]
        problem = replace(
            shift,
            start=here,
            first_mode=first_mode,
            origin=shift.origin[modes],
            destination=shift.destination[modes],
            duration=shift.duration[modes],
            precedence=pairs[(pairs >= 0).all(axis=1)],
            release=np.maximum(shift.release[jobs] - now, 0.0),
            due=shift.due[jobs] - now,
        )
        return cls(problem, jobs)


def known_times(shift: Jobs, notice: float) -> Floats:
    """When each job comes into view: `notice` before its release, but after all it must follow."""
    known = np.maximum(shift.release - notice, 0.0)
    for earlier, later in pairs_in_order(shift):
        known[later] = max(known[later], known[earlier])
    return known
