"""TSPLIB instances: round trips (TSP, ATSP) and paths with precedence (SOP)."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.inputs.cycles import describe_cycle, find_cycles
from etvsched.inputs.instances.distances import METRICS, Metric
from etvsched.inputs.instances.matrix_text import IN_RANGE, in_range
from etvsched.inputs.instances.tsplib_text import TsplibText
from etvsched.inputs.instances.visits import node_count, visits
from etvsched.inputs.limits import (
    MAX_COORDINATE_NODES,
    MAX_MATRIX_ENTRY,
    MAX_PRECEDENCE_PAIRS,
    MAX_TASKS,
)
from etvsched.inputs.mistakes import shown
from etvsched.model.sequencing_problem import SequencingProblem

_BEFORE = -1  # in a .sop matrix: the column's node comes before the row's
_MATRIX, _COORDINATES = "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"
_HEAD = 8192  # characters in which a file shows its kind
# A triangle listed column by column is the other one listed row by row.
_UPPER = ("UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")
_LOWER = ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")


def resembles(text: str) -> bool:
    head = text[:_HEAD]
    is_bare = re.fullmatch(r"\s*+\d(?:\s*+[-+.eE\d]++){3,}+\s*+(EOF\s*)?", head, re.ASCII)
    return bool(is_bare or re.search(rf"^[ \t]*+({_MATRIX}|{_COORDINATES})\b", head, re.I | re.M))


def is_symmetric(text: str) -> bool:
    return _has_type(text, "TSP") or (resembles(text) and _COORDINATES in text[:_HEAD].upper())


def is_asymmetric(text: str) -> bool:
    return _has_type(text, "ATSP")


def is_path(text: str) -> bool:
    return _has_type(text, "SOP")


def read_round_trip(path: Path, text: str, warn: Callable[[str], None]) -> SequencingProblem:
    file = TsplibText(path, text)
    kind = file.choice("TYPE", ("ATSP", "TSP"))
    weights = file.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *METRICS))
    if weights in METRICS:
        travel = _from_coordinates(file, METRICS[weights])
    elif weights is None and _COORDINATES in file and _MATRIX not in file:
        raise InputError(f"{path}: coordinates need an EDGE_WEIGHT_TYPE, such as EUC_2D")
    else:
        travel = _from_matrix(file, kind)
    file.account_for_the_rest(warn)
    if kind == "TSP" and weights not in METRICS and not np.array_equal(travel, travel.T):
        warn(f"{file.where('TYPE')} is TSP, but the matrix is not symmetric; it is read as it is")
    return visits(travel, len(travel) - 1, end=0)


def read_path(path: Path, text: str, warn: Callable[[str], None]) -> SequencingProblem:
    file = TsplibText(path, text)
    file.choice("TYPE", ("SOP",), "in a .sop file ")
    file.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT",), "in a .sop file ")
    # A quick count, which leaves room for the diagonal and the two ends of the path.
    _check_pairs(text.count("-1") - text.count("e-1") - 3 * (MAX_TASKS + 2), path)
    travel = _from_matrix(file, "SOP")
    file.account_for_the_rest(warn)
    nodes, before = len(travel), travel == _BEFORE
    if before[0].any() or before[:, -1].any():
        raise InputError(
            f"{path}: the path runs from node 1 to node {nodes}, "
            "so the first row and the last column may not hold -1"
        )
    among_jobs = before[1:-1, 1:-1]
    _check_pairs(among_jobs.sum(), path)
    precedence = np.ascontiguousarray(np.argwhere(among_jobs.T), np.int64)
    cycles = [[str(job + 2) for job in cycle] for cycle in find_cycles(precedence.tolist())]
    if cycles:
        raise InputError(
            *(f"{path}: the -1 entries form a cycle: node {describe_cycle(c)}" for c in cycles)
        )
    travel[before] = 0
    return replace(visits(travel, nodes - 2, end=nodes - 1), precedence=precedence)


def _check_pairs(count: int, path: Path) -> None:
    if count > MAX_PRECEDENCE_PAIRS:
        raise InputError(f"{path}: more than the limit of {MAX_PRECEDENCE_PAIRS:,} entries are -1")


def _has_type(text: str, kind: str) -> bool:
    field = re.search(rf"^[ \t]*+TYPE[ \t:=]++{kind}\b", text[:_HEAD], re.I | re.M)
    return bool(field) and resembles(text)


def _dimension(file: TsplibText, fixed_nodes: int) -> tuple[int, str] | None:
    """The number of nodes, and the start of a message about it."""
    if not (word := file.word("DIMENSION")):
        return None
    where = f"{file.where('DIMENSION')} {shown(word)}"
    count = float(word) if re.fullmatch(r"[0-9]+(\.0*)?", word) else math.nan
    return node_count(count, fixed_nodes, where), where


def _from_matrix(file: TsplibText, kind: str | None) -> Floats:
    triangles = () if kind in ("ATSP", "SOP") else (*_UPPER, *_LOWER)
    why = "" if triangles else f"for TYPE {kind} "
    form = file.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *triangles), why) or "FULL_MATRIX"
    if form != "FULL_MATRIX":
        return _from_triangle(file, form)
    fixed_nodes = 2 if kind == "SOP" else 1
    dimension = _dimension(file, fixed_nodes)
    numbers = file.numbers(_MATRIX, dimension[0] ** 2 + 1 if dimension else None)
    values = numbers.values
    nodes, where = dimension or (
        size := math.isqrt(len(values)),
        f"{file.path}: the size of the matrix, {size},",
    )
    node_count(nodes, fixed_nodes, where)
    skipped = int(len(values) == nodes * nodes + 1 and values[0] == nodes)  # as .sop files have it
    if len(values) - skipped != nodes * nodes:
        raise InputError(f"{where} calls for {nodes * nodes:,} entries, not {numbers.count()}")

    travel = values[skipped:].reshape(nodes, nodes)
    np.fill_diagonal(travel, 0)
    allowed, rule = in_range(travel), IN_RANGE
    if kind == "SOP":
        allowed, rule = allowed | (travel == _BEFORE), f"{rule}, or -1"
    numbers.refuse(~allowed, rule, skipped)
    return travel


def _from_triangle(file: TsplibText, form: str) -> Floats:
    if not (dimension := _dimension(file, 1)):
        raise InputError(f"{file.where('EDGE_WEIGHT_FORMAT')} {form} needs a DIMENSION")
    nodes, where = dimension
    gap = 0 if "DIAG" in form else 1  # between the diagonal and the triangle
    entries = nodes * (nodes + 1) // 2 - gap * nodes
    numbers = file.numbers(_MATRIX, entries)
    if len(numbers.values) != entries:
        raise InputError(f"{where} calls for {entries:,} entries in {form}, not {numbers.count()}")
    listed = np.tri(nodes, k=-gap, dtype=bool)
    listed = listed.T if form in _UPPER else listed
    on_diagonal = np.eye(nodes, dtype=bool)[listed]
    numbers.values[on_diagonal] = 0
    numbers.refuse(~in_range(numbers.values), IN_RANGE)
    travel = np.zeros((nodes, nodes))
    travel[listed] = travel.T[listed] = numbers.values
    return travel


def _from_coordinates(file: TsplibText, metric: Metric) -> Floats:
    file.choice("EDGE_WEIGHT_FORMAT", ("FUNCTION",), "with coordinates ")
    width, dimension = 1 + metric.coordinates, _dimension(file, 1)
    numbers = file.numbers(_COORDINATES, MAX_COORDINATE_NODES * width)
    nodes, where = dimension or (len(numbers.values) // width, file.where(_COORDINATES))
    if nodes > MAX_COORDINATE_NODES:
        raise InputError(
            f"{where} is past the limit of {MAX_COORDINATE_NODES:,} nodes with coordinates"
        )
    if len(numbers.values) != node_count(nodes, 1, where) * width:
        raise InputError(
            f"{where} calls for {nodes:,} lines of a node and {metric.coordinates} coordinates, "
            f"{nodes * width:,} numbers in all, not {numbers.count()}"
        )
    lines = numbers.values.reshape(nodes, width)
    far = MAX_MATRIX_ENTRY / 10  # keeps every distance in range
    numbers.refuse(~(np.abs(lines) <= far), f"must be from {-far:g} to {far:g}")
    labels, misnumbered = lines[:, 0], np.zeros(lines.shape, bool)
    misnumbered[:, 0] = True
    firsts = np.unique(labels, return_index=True)[1]
    misnumbered[firsts, 0] = ~np.isin(labels[firsts], np.arange(1, nodes + 1))
    numbers.refuse(misnumbered, f"must be a node's number from 1 to {nodes}, and stand only once")
    points, travel = lines[firsts, 1:], np.empty((nodes, nodes))
    for node, point in enumerate(points):
        travel[node] = metric.distances(point, points)
    np.fill_diagonal(travel, 0)
    return travel
