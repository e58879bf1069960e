"""From a scenario to a sequencing problem, and from an order of its jobs back to a schedule."""

from collections.abc import Sequence

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.checking.order import check_order
from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, time_schedule
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.model.vehicle import Axis
from etvsched.solvers.sequencing.costs.best_modes import best_modes


def points_of(scenario: Scenario) -> dict[tuple[int, int], int]:
    """The index in `Problem.travel` of each (layer, column), rising. The starts come first."""
    positions = list(scenario.starts)
    for task in scenario.tasks:
        gates = scenario.gates_of_kind(task)
        positions += [gates[name] for name in scenario.gate_choices(task)]
        positions.append(task.slot)
    return {place: index for index, place in enumerate(dict.fromkeys(map(_place, positions)))}


def to_problem(scenario: Scenario) -> SequencingProblem:
    """Job j is task j, and its modes are its `gate_choices`, in that order."""
    points = points_of(scenario)
    origins, destinations, first_mode = [], [], [0]
    for task in scenario.tasks:
        gates = scenario.gates_of_kind(task)
        at_gates = [points[_place(gates[name])] for name in scenario.gate_choices(task)]
        at_slot = [points[_place(task.slot)]] * len(at_gates)
        origins += at_gates if scenario.loads_at_gate(task) else at_slot
        destinations += at_slot if scenario.loads_at_gate(task) else at_gates
        first_mode.append(len(origins))

    travel = _travel_times(scenario, np.array(list(points)))
    origin, destination = np.array(origins, np.int64), np.array(destinations, np.int64)
    return SequencingProblem(
        travel=travel,
        start=points[_place(scenario.starts[0])],
        closing=np.zeros(len(points)),
        first_mode=np.array(first_mode, np.int64),
        origin=origin,
        destination=destination,
        duration=travel[origin, destination] + 2 * scenario.vehicle.handling_time,
        precedence=np.array(scenario.precedence, np.int64).reshape(-1, 2),
        release=np.array([task.release or 0.0 for task in scenario.tasks], float),
        due=np.array([np.inf if task.due is None else task.due for task in scenario.tasks], float),
        lateness_weight=float(scenario.rules.lateness_weight),
    )


def to_schedule(scenario: Scenario, problem: SequencingProblem, order: Sequence[int]) -> Schedule:
    """Time `order` with the best gates that the rules allow."""
    check_order(scenario, order)
    modes = best_modes(problem, np.array(order, np.int64))
    gates = [
        scenario.gate_choices(scenario.tasks[job])[mode - problem.first_mode[job]]
        for job, mode in zip(order, modes, strict=True)
    ]
    return time_schedule(scenario, order, gates)


def _place(position: Position) -> tuple[int, int]:
    """The rows face each other across the aisle, so they share their points."""
    return position.layer, position.column


def _travel_times(scenario: Scenario, points: Ints) -> Floats:
    """`Vehicle.move_time` between all (layer, column) points."""
    vehicle, terminal = scenario.vehicle, scenario.terminal
    lift, layer = _axis_times(vehicle.vertical, terminal.slot_height, points[:, 0])
    drive, column = _axis_times(vehicle.horizontal, terminal.slot_width, points[:, 1])
    travel = np.empty((len(points), len(points)))
    for here, row in enumerate(travel):  # by rows, to hold only one large matrix
        np.maximum(lift[layer[here]][layer], drive[column[here]][column], out=row)
    return travel


def _axis_times(axis: Axis, pitch: float, coordinates: Ints) -> tuple[Floats, Ints]:
    """The times between the distinct coordinates, and each coordinate's index among them."""
    distinct, index = np.unique(coordinates, return_inverse=True)
    steps = np.abs(distinct[:, None] - distinct)
    lengths = np.unique(steps)
    times = np.array([axis.time(length * pitch) for length in lengths.tolist()])
    return times[np.searchsorted(lengths, steps)], index
