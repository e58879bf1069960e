"""The rules that delay operations, as arrays: gates that need clearing, outages, reservations."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records

GATE = np.dtype(
    [
        ("clearing", "f8"),  # s; 0 for a gate that needs none
        ("places", "i8"),
        ("first_outage", "i8"),  # its outages are `gate_outages[first_outage:end_outage]`
        ("end_outage", "i8"),
    ]
)
RESERVATION = np.dtype(
    [
        ("etv", "i8"),
        ("layer", "i8"),  # 0 for a lone ETV that stays wherever it is
        ("begin", "f8"),
        ("end", "f8"),
        ("outage", "i8"),  # 1 for an outage, which is ignored if it begins after the makespan
    ]
)


class RuleArrays(NamedTuple):
    """Gates are numbered as `MODE["gate_id"]`. Times are in seconds."""

    gates: Records  # (gates,) of GATE
    gate_outages: Floats  # (outages, 2) begin and end, gate by gate, and by their begins
    reservations: Records  # of RESERVATION, by their begins
    # (reservations, ETVs, columns + 1): the least time between a reservation and an operation at a
    # column. For its own ETV that is the drive, else the separation time. -inf for no limit.
    separations: Floats
    first_frees: Floats  # (gates, most places): when the places come back, -inf for unused ones


class RuleState(NamedTuple):
    """The rules, with all that changes while one plan is being timed."""

    arrays: RuleArrays
    # A stack for each gate, of when each visit's place comes back. Its first entries stand for
    # the visits before the plan.
    frees: Floats
    first_tops: Ints  # (gates,) one past the top of each stack, before the plan
    tops: Ints  # (gates,) and now
    not_before: Floats  # (n,) for each job's loading, to keep it from running into an outage
    horizon: Floats  # (1,) ETV outages from this time on are left out, as the work ends before
    overrun: Floats  # (2,) a job that did run into its ETV's outage, or -1, and when that ends

    @classmethod
    def of(cls, arrays: RuleArrays, gate_of_mode: Ints, jobs: int) -> "RuleState":
        """Before the first operation, with room for a visit in every mode."""
        gates, before = arrays.first_frees.shape
        ends = np.cumsum(before + np.bincount(gate_of_mode, minlength=gates))
        tops, frees = np.append(0, ends[:-1]) + before, np.empty(ends[-1])
        frees[tops[:, None] + np.arange(-before, 0)] = arrays.first_frees
        learnt = np.zeros(jobs), np.full(1, np.inf), np.full(2, -1.0)
        return cls(arrays, frees, tops, tops.copy(), *learnt)

    def copy(self) -> "RuleState":
        """One that shares nothing that changes."""
        return self._replace(**{name: getattr(self, name).copy() for name in self._fields[1:]})
