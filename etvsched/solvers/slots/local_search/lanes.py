"""How far a task's slot and gate may move along the rail before its ETV meets another."""

import numpy as np

from etvsched.arrays import Ints
from etvsched.model.schedule import Schedule
from etvsched.solvers.slots.rack import Rack

_ABOUT_THEN = 60.0  # s before and after a task in which a neighbour's work counts as in its way


def lanes_of(rack: Rack, schedule: Schedule) -> Ints:
    """(steps, 2): the first and the last column. Two neighbours share the room between them."""
    steps, rail = schedule.steps, rack.rail
    etv = np.array([step.etv for step in steps])
    reached = [rack.column[rack.reached_by(each)] for each in rail.etvs]
    lanes: Ints = np.array([(c.min(initial=rail.columns), c.max(initial=1)) for c in reached])
    lanes = lanes[etv - 1]
    used = np.sort([(step.pickup.column, step.dropoff.column) for step in steps], axis=1)
    begins = np.array([step.load_start for step in steps])
    ends = np.array([step.finish for step in steps])
    for other in rail.etvs:
        theirs = np.flatnonzero(etv == other)
        firsts = np.searchsorted(ends[theirs], begins - _ABOUT_THEN)
        lasts = np.searchsorted(begins[theirs], ends + _ABOUT_THEN)
        for step in np.flatnonzero((etv != other) & (firsts < lasts)).tolist():
            columns = used[theirs[firsts[step] : lasts[step]]]
            clearance = abs(other - etv[step]) * rail.clearance / rail.slot_width
            if other > etv[step]:
                room = max(columns.min() - clearance - used[step, 1], 0)
                lanes[step, 1] = min(lanes[step, 1], used[step, 1] + room // 2)
            else:
                room = max(used[step, 0] - clearance - columns.max(), 0)
                lanes[step, 0] = max(lanes[step, 0], used[step, 0] - room // 2)
    return lanes
