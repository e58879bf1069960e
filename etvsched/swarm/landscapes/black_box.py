"""A user's function, called through a C pointer so that one cached kernel serves them all."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.intrinsics import call_address
from etvsched.compiled.vectors import copy

# The record that the callback gets: it reads the point, then writes the cost and sets DONE.
COST, DONE, POINT = range(3)


class BlackBox(NamedTuple):
    """The landscape of a C function at `address`, which takes a record as described above."""

    address: int
    failure: Floats  # a record with DONE set once a call has failed, and that call's point
    scratch_call: Floats

    def evaluate(self, x: Floats) -> float:
        if self.failure[DONE]:
            return np.inf
        call = self.scratch_call
        call[DONE] = 0
        copy(x, call[POINT:])
        call_address(self.address, call)
        if not call[DONE]:
            self.failure[DONE] = 1
            copy(x, self.failure[POINT:])
            return np.inf
        return np.inf if np.isnan(call[COST]) else call[COST]

    def make_move(self, source: int, x: Floats, k: int, value: float, new_cost: float) -> float:
        x[k] = value
        return new_cost  # another call would not be counted

    def exact_cost(self, x: Floats, cost: float) -> float:
        return cost  # already exact, and another call would overshoot the budget
