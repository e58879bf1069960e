"""From one job to the next in a sequence: the time that it takes, and the quickest gates for it.

A transition's time is the empty move, plus the duration of each of the two jobs whose gate it
chooses. So a sequence's duration is the sum of its transitions.
"""

from typing import Any

import numpy as np

from etvsched.arrays import Records
from etvsched.compiled.kernels import helper, inline
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.problem import travel

_TRANSITION = np.dtype([("key", "i8"), ("time", "f8"), ("before", "i8"), ("after", "i8")])
_MEMO_BITS = 14  # half a megabyte, which the processor's second cache holds
_FIBONACCI = np.uint64(0x9E3779B97F4A7C15)  # the multiplier of Fibonacci hashing


def new_memo() -> Records:
    """An empty hash table for `best_transition`. It holds until a sentinel changes."""
    return np.zeros(2**_MEMO_BITS, _TRANSITION)


@inline
def transition_time(data: SearchData, before: int, after: int) -> float:
    """Between two given modes."""
    one, other = data.modes[before], data.modes[after]
    layers, columns = other["from_layer"] - one["to_layer"], other["from_column"] - one["to_column"]
    empty = 0.0 if other["nowhere"] else travel(data.kinematics, layers, columns)
    return one["charge_out"] + empty + other["charge_in"]


@inline
def best_transition(data: SearchData, memo: Records, etv: int, before: int, after: int) -> Any:
    """The quickest modes for the jobs of two modes, and their time: inf if the ETV has none."""
    first_before, first_after = data.modes[before]["first_out"], data.modes[after]["first_in"]
    key = 1 + (first_before << 32 | first_after << 4 | etv)
    transition = memo[np.uint64(key) * _FIBONACCI >> np.uint64(64 - _MEMO_BITS)]
    if transition["key"] != key:
        transition["key"] = key
        transition["time"], transition["before"], transition["after"] = _compare_gates(
            data, etv, first_before, first_after
        )
    return transition


@helper
def _compare_gates(
    data: SearchData, etv: int, first_before: int, first_after: int
) -> tuple[float, int, int]:
    modes, best = data.modes, (np.inf, first_before, first_after)
    end_before, end_after = modes[first_before]["end_out"], modes[first_after]["end_in"]
    # Whether the ETV can do a job is checked only at the transition that chooses its gate.
    for before in range(first_before, end_before):
        if end_before - first_before > 1 and not modes[before]["etvs"] >> etv & 1:
            continue
        for after in range(first_after, end_after):
            if end_after - first_after > 1 and not modes[after]["etvs"] >> etv & 1:
                continue
            time = transition_time(data, before, after)
            if time < best[0]:
                best = time, before, after
    return best


@inline
def apply_transition(data: SearchData, sequence: Any, place: int, transition: Any) -> None:
    """Give the jobs before and at `place` the gates that their transition chooses."""
    before, after = data.modes[sequence[place - 1]], data.modes[sequence[place]]
    if before["end_out"] - before["first_out"] > 1:
        sequence[place - 1] = transition["before"]
    if after["end_in"] - after["first_in"] > 1:
        sequence[place] = transition["after"]
