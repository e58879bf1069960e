"""The problem relaxed to one machine, on which a job takes the same time whatever precedes it.

Under valid prices, a job holds the vehicle from `reach` before its anchor to `leave` after it,
and no two such spans overlap.
"""

from typing import NamedTuple

import numpy as np

from etvsched.compiled import Floats
from etvsched.sequencing.assignment import Prices, prices_from
from etvsched.sequencing.model import Model


class Machine(NamedTuple):
    """Arrays by job. `leave` and `reach` have a last entry for the depot."""

    leave: Floats
    reach: Floats
    length: Floats
    release: Floats  # the earliest start of the span
    due: Floats  # the latest end of the span that can be on time

    def least_end(self) -> float:
        """Serving the jobs in order of release ends soonest."""
        order = np.argsort(self.release)[::-1]
        ends = self.release[order] + np.cumsum(self.length[order])
        return float(max(ends.max(), self.leave[-1] + self.length.sum()) + self.reach[-1])


def machine_of(model: Model, prices: Prices) -> Machine:
    """The best of a few machines: the assignment's prices ignore the releases."""
    if not model.problem.timed:
        # Lengths may be negative here, which leaves only their total meaningful.
        return _priced(model, prices)._replace(release=np.full(model.problem.size, -np.inf))
    arcs = model.usable_arcs
    by_rows = prices_from(arcs, np.zeros(len(arcs.cost)))
    machines = [_priced(model, each) for each in (prices, by_rows)]
    valid = [machine for machine in machines if machine.length.min() >= 0]
    return max(valid, key=Machine.least_end)


def _priced(model: Model, prices: Prices) -> Machine:
    timing = model.timing
    leave, reach = prices.leave[timing.kind], prices.reach[timing.kind]
    release = np.maximum(timing.ready - reach, leave[-1])
    return Machine(leave, reach, (leave + reach)[:-1], release[:-1], (timing.latest + leave)[:-1])
