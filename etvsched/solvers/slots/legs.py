"""The loaded move of a task whose slot is not yet known."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.scenario import TIE_SECONDS
from etvsched.solvers.slots.rack import Rack


class Leg(NamedTuple):
    """Tasks with equal legs differ only in their slots and times."""

    gates: tuple[int, ...]  # places
    from_gate: bool

    @classmethod
    def of(cls, rack: Rack, task: int) -> "Leg":
        from_gate = rack.scenario.loads_at_gate(rack.scenario.tasks[task])
        return cls(tuple(rack.gates_of(task).values()), from_gate)

    def times(self, rack: Rack, slots: Ints) -> Floats:
        """(gates, slots), handling included. Infinite where `model.gates` rules the gate out.

        A fleet's nearest gate depends on the ETVs' reach, so for a fleet none is ruled out.
        """
        times = rack.travel(np.array(self.gates)[:, None], slots)
        if rack.scenario.rules.gates == "nearest" and rack.scenario.fleet is None:
            nearest = np.argmax(times <= times.min(axis=0) + TIE_SECONDS, axis=0)
            times[np.arange(len(times))[:, None] != nearest] = np.inf
        return times + 2 * rack.scenario.vehicle.handling_time


def least_durations(rack: Rack) -> Floats:
    """Of each task, from the start of its load to the end of its unload, in its best slot."""
    known: dict[tuple[object, ...], float] = {}
    least = np.empty(rack.size)
    for task, stay in enumerate(rack.stay_of.tolist()):
        each = rack.scenario.tasks[task]
        key = each.direction, each.gates, rack.need[stay], rack.given[stay]
        if key not in known:
            known[key] = Leg.of(rack, task).times(rack, rack.slots_for(stay)).min()
        least[task] = known[key]
    return least
