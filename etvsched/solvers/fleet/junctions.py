"""From one job to the next on a route: the time that it takes, and the best gates for it."""

from typing import Any

import numpy as np

from etvsched.compiled.kernels import helper, inline
from etvsched.solvers.fleet.tables import Tables, travel
from etvsched.solvers.problem import Records

_JUNCTION = np.dtype([("key", "i8"), ("time", "f8"), ("before", "i8"), ("after", "i8")])
_MEMO_BITS = 14  # half a megabyte, which the processor's second cache holds
_FIBONACCI = np.uint64(0x9E3779B97F4A7C15)


def new_memo() -> Records:
    """For `best_junction`. It holds until a head or a foot changes."""
    return np.zeros(2**_MEMO_BITS, _JUNCTION)


@inline
def junction_time(tables: Tables, before: int, after: int) -> float:
    one, other = tables.modes[before], tables.modes[after]
    layers, columns = other["from_layer"] - one["to_layer"], other["from_column"] - one["to_column"]
    empty = 0.0 if other["nowhere"] else travel(tables.kinematics, layers, columns)
    return one["charge_out"] + empty + other["charge_in"]


@inline
def best_junction(tables: Tables, memo: Records, etv: int, before: int, after: int) -> Any:
    """The record of the quickest modes for two jobs. Its time is infinite if the ETV has none."""
    first_before, first_after = tables.modes[before]["first_out"], tables.modes[after]["first_in"]
    key = 1 + (first_before << 32 | first_after << 4 | etv)
    junction = memo[np.uint64(key) * _FIBONACCI >> np.uint64(64 - _MEMO_BITS)]
    if junction["key"] != key:
        junction["key"] = key
        junction["time"], junction["before"], junction["after"] = _compare_gates(
            tables, etv, first_before, first_after
        )
    return junction


@helper
def _compare_gates(
    tables: Tables, etv: int, first_before: int, first_after: int
) -> tuple[float, int, int]:
    modes, best = tables.modes, (np.inf, first_before, first_after)
    end_before, end_after = modes[first_before]["end_out"], modes[first_after]["end_in"]
    # A side with no choice is checked where it has one: its mode may yet change there.
    for before in range(first_before, end_before):
        if end_before - first_before > 1 and not modes[before]["etvs"] >> etv & 1:
            continue
        for after in range(first_after, end_after):
            if end_after - first_after > 1 and not modes[after]["etvs"] >> etv & 1:
                continue
            time = junction_time(tables, before, after)
            if time < best[0]:
                best = time, before, after
    return best


@inline
def join(tables: Tables, route: Any, place: int, junction: Any) -> None:
    """Give the jobs before and at `place` the gates that are chosen at their junction."""
    before, after = tables.modes[route[place - 1]], tables.modes[route[place]]
    if before["end_out"] - before["first_out"] > 1:
        route[place - 1] = junction["before"]
    if after["end_in"] - after["first_in"] > 1:
        route[place] = junction["after"]
