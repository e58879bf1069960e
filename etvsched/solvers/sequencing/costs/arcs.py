"""Folds the choice of modes into a matrix, giving an asymmetric travelling salesman problem."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import kernel
from etvsched.compiled.launch import launch
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.sequencing.costs.mode_table import ModeTable, mode_table

_ROWS_PER_CALL = 64


class Arcs(NamedTuple):
    """The time from each job to the next. Job n is the depot: the route's start and end."""

    kind: Ints  # (n + 1,) jobs with identical modes share a kind; the depot, last, has its own
    cost: Floats  # (kinds, kinds) the least time from anchor to anchor, with no waiting


def fold(problem: SequencingProblem, deadline: Deadline = NEVER) -> Arcs:
    """The problem's arcs. Without times, an order costs the sum of those from depot to depot."""
    modes = mode_table(problem)
    kind = _kinds(problem)
    _, example = np.unique(kind, return_index=True)
    cost = np.empty((len(example), len(example)))
    for begin in range(0, len(cost), _ROWS_PER_CALL):
        deadline.check()
        end = min(begin + _ROWS_PER_CALL, len(cost))
        launch(_fill, problem.size, cost, begin, end, example, modes)
    return Arcs(kind, cost)


def shortest_paths(cost: Floats, deadline: Deadline, stops: int | None = None) -> Floats:
    """Floyd-Warshall on a square matrix, by way of any of the first `stops` nodes, or of all."""
    paths = cost.copy()
    for via in range(len(paths) if stops is None else stops):
        deadline.check()
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return paths


@kernel
def _fill(cost: Floats, begin: int, end: int, example: Ints, modes: ModeTable) -> None:
    depot = len(example) - 1
    to_point = np.empty(len(modes.travel))
    for row in range(begin, end):
        # Reaching every point first spares trying every pair of modes.
        first, to_end = modes.first[example[row]], np.inf
        for mode in range(first, first + modes.modes_out[example[row]]):
            here, tail = modes.destination[mode], modes.tail[mode]
            to_end = min(to_end, tail + modes.closing[here])
            for point in range(len(to_point)):
                known = to_point[point] if mode > first else np.inf
                to_point[point] = min(known, tail + modes.travel[here, point])
        for column in range(depot):
            first, least = modes.first[example[column]], np.inf
            for mode in range(first, first + modes.modes_in[example[column]]):
                least = min(least, to_point[modes.origin[mode]] + modes.head[mode])
            cost[row, column] = least
        cost[row, depot] = to_end


def _kinds(problem: SequencingProblem) -> Ints:
    """Kinds are numbered by first appearance."""
    modes = np.column_stack([problem.origin, problem.destination, problem.duration])
    numbers: dict[bytes, int] = {}
    kind = [
        numbers.setdefault(modes[first:end].tobytes(), len(numbers))
        for first, end in zip(problem.first_mode[:-1], problem.first_mode[1:], strict=True)
    ]
    return np.array([*kind, len(numbers)], np.int64)
