"""The choice of modes folded into a matrix, which leaves an asymmetric travelling salesman."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import kernel
from etvsched.compiled.launch import launch
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.sequencing.costs.ways import Ways, ways_of

_ROWS_PER_CALL = 64


class Arcs(NamedTuple):
    kind: Ints  # (n + 1,) jobs with identical modes share a kind; the depot, last, has its own
    cost: Floats  # (kinds, kinds) the least time from anchor to anchor, with no waiting


def fold(problem: SequencingProblem, deadline: Deadline = NEVER) -> Arcs:
    """Without times, a route costs the sum of its arcs from the depot back to the depot."""
    ways = ways_of(problem)
    kind = _kinds(problem)
    _, example = np.unique(kind, return_index=True)
    cost = np.empty((len(example), len(example)))
    for begin in range(0, len(cost), _ROWS_PER_CALL):
        deadline.check()
        end = min(begin + _ROWS_PER_CALL, len(cost))
        launch(_fill, problem.size, cost, begin, end, example, ways)
    return Arcs(kind, cost)


def shortest_paths(cost: Floats, deadline: Deadline, stops: int | None = None) -> Floats:
    """Floyd and Warshall's method, by way of any of the first `stops` nodes, or of all."""
    paths = cost.copy()
    for via in range(len(paths) if stops is None else stops):
        deadline.check()
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return paths


@kernel
def _fill(cost: Floats, begin: int, end: int, example: Ints, ways: Ways) -> None:
    depot = len(example) - 1
    to_point = np.empty(len(ways.travel))
    for row in range(begin, end):
        # Reaching every point first spares trying each way out with each way in.
        first, to_end = ways.first[example[row]], np.inf
        for way in range(first, first + ways.ways_out[example[row]]):
            here, tail = ways.destination[way], ways.tail[way]
            to_end = min(to_end, tail + ways.closing[here])
            for point in range(len(to_point)):
                known = to_point[point] if way > first else np.inf
                to_point[point] = min(known, tail + ways.travel[here, point])
        for column in range(depot):
            first, least = ways.first[example[column]], np.inf
            for way in range(first, first + ways.ways_in[example[column]]):
                least = min(least, to_point[ways.origin[way]] + ways.head[way])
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
