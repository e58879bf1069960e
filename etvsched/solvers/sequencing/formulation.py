"""Narrows the problem of a lone ETV to a travel matrix between points."""

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.model.sequencing_problem import SequencingProblem
from etvsched.solvers.problem import Kinematics, Problem

_ROWS_AT_ONCE = 64  # of the matrix, so that only one large array is held


def narrow(problem: Problem) -> SequencingProblem:
    """The same jobs and modes, on a clock that starts when the ETV is free.

    Under rules, or with any penalty but a uniform tardiness, the result is a relaxation.
    """
    problem = problem.from_time(problem.starts["free"][0])
    modes, width = problem.modes, len(problem.kinematics.drive)
    origin = modes["from_layer"] * width + modes["from_column"] - 1
    destination = modes["to_layer"] * width + modes["to_column"] - 1
    start = problem.starts["layer"] * width + problem.starts["column"] - 1

    # Points are numbered as they occur: the start, and then each job's gates and its slot.
    gates = np.where(modes["from_gate"], origin, destination)
    slots = (origin + destination - gates)[problem.first_mode[:-1]]
    met = np.append(start, np.insert(gates, problem.first_mode[1:], slots))
    codes, first = np.unique(met, return_index=True)
    by_occurrence = np.argsort(first)
    point = np.argsort(by_occurrence)
    return SequencingProblem(
        travel=travel_matrix(problem.kinematics, *np.divmod(codes[by_occurrence], width)),
        start=0,
        closing=np.zeros(len(codes)),
        first_mode=problem.first_mode,
        origin=point[np.searchsorted(codes, origin)],
        destination=point[np.searchsorted(codes, destination)],
        duration=problem.durations,
        precedence=problem.precedence,
        release=problem.release,
        due=problem.due,
        lateness_weight=problem.penalties.least_rate_after(problem.due),
    )


def travel_matrix(kinematics: Kinematics, layers: Ints, columns: Ints) -> Floats:
    """(points, points): the seconds between all points with these layers and columns."""
    travel = np.empty((len(layers), len(layers)))
    for first in range(0, len(layers), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        travel[rows] = kinematics.travel(layers[rows, None] - layers, columns[rows, None] - columns)
    return travel
