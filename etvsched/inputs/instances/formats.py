"""Public sequencing instances: TSPLIB's .atsp and .sop, and .tw with hard time windows."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.inputs.cycles import describe_cycle, find_cycles
from etvsched.inputs.decoding import readings
from etvsched.inputs.files import read_bytes
from etvsched.inputs.instances.matrix_text import Numbers
from etvsched.inputs.limits import MAX_MATRIX_ENTRY, MAX_PRECEDENCE_PAIRS, MAX_TASKS
from etvsched.inputs.mistakes import shown
from etvsched.inputs.values.text import line_at
from etvsched.sequencing.instance import Instance
from etvsched.sequencing.problem import Problem

SUFFIXES = (".atsp", ".sop", ".tw")

_GUIDING_LATENESS_WEIGHT = 1000.0
_BEFORE = -1  # in a .sop matrix: the column's node comes before the row's
_MATRIX_START = re.compile(r"^[ \t]*EDGE_WEIGHT_SECTION[ \t]*:?", re.I | re.M)
_MATRIX_END = re.compile(r"(?<!\S)(?:EOF|[A-Z_]{1,30}_SECTION)\b", re.I)


def read_instance(path: Path) -> Instance:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name of an instance file ends in {', '.join(SUFFIXES)}")
    text = readings(read_bytes(path), path)[0]  # only comments can hold other than ASCII
    read = {".atsp": _read_atsp, ".sop": _read_sop, ".tw": _read_tw}[suffix]
    problem = read(path, re.sub("#.*", "", text.replace("\xa0", " ")))
    first_id = 1 if suffix == ".tw" else 2
    return Instance(path.stem, tuple(str(first_id + job) for job in range(problem.size)), problem)


def _read_atsp(path: Path, text: str) -> Problem:
    travel = _tsplib_matrix(path, text, "ATSP")
    return _visits(travel, len(travel) - 1, end=0)


def _read_sop(path: Path, text: str) -> Problem:
    travel = _tsplib_matrix(path, text, "SOP")
    nodes, before = len(travel), travel == _BEFORE
    if before[0].any() or before[:, -1].any():
        raise InputError(
            f"{path}: the path runs from node 1 to node {nodes}, "
            "so the first row and the last column may not hold -1"
        )
    among_jobs = before[1:-1, 1:-1]
    if among_jobs.sum() > MAX_PRECEDENCE_PAIRS:
        raise InputError(f"{path}: more than the limit of {MAX_PRECEDENCE_PAIRS:,} entries are -1")
    precedence = np.ascontiguousarray(np.argwhere(among_jobs.T), np.int64)
    cycles = [[str(job + 2) for job in cycle] for cycle in find_cycles(precedence.tolist())]
    if cycles:
        raise InputError(
            *(f"{path}: the -1 entries form a cycle: node {describe_cycle(c)}" for c in cycles)
        )
    travel[before] = 0
    return replace(_visits(travel, nodes - 2, end=nodes - 1), precedence=precedence)


def _read_tw(path: Path, text: str) -> Problem:
    numbers = Numbers(path, text, 0, len(text))
    values = numbers.values
    if not len(values):
        raise InputError(f"{path}: the file is empty; it must begin with the number of nodes")
    nodes = _node_count(values[0], 1, numbers.describe(0))
    first_window = 1 + nodes * nodes
    if len(values) != first_window + 2 * nodes:
        raise InputError(
            f"{path}: {nodes} nodes need a {nodes} × {nodes} matrix and {nodes} windows, "
            f"{nodes * (nodes + 2):,} numbers in all, but {len(values) - 1:,} follow"
        )
    travel = values[1:first_window].reshape(nodes, nodes)
    np.fill_diagonal(travel, 0)
    _refuse(numbers, 0, ~_in_range(values), f"must be from 0 to {MAX_MATRIX_ENTRY:g}")
    earliest, latest = values[first_window:].reshape(nodes, 2).T
    closed = np.column_stack([np.zeros(nodes, bool), latest < earliest])
    _refuse(numbers, first_window, closed, "ends its window before the window begins")
    return replace(
        _visits(travel, nodes - 1, end=0),
        release=earliest[1:].copy(),
        due=latest[1:].copy(),
        lateness_weight=_GUIDING_LATENESS_WEIGHT,
        hard_deadlines=True,
        closing_due=float(latest[0]),
    )


def _tsplib_matrix(path: Path, text: str, kind: str) -> Floats:
    section = _MATRIX_START.search(text)
    if not section and not re.match(r"\s*\d", text):  # some collections give a bare matrix
        raise InputError(f"{path}: there is no EDGE_WEIGHT_SECTION with a full matrix")
    start = section.end() if section else 0
    header = text[:start]
    _check_header(path, header, kind)
    end = _MATRIX_END.search(text, start)
    numbers = Numbers(path, text, start, end.start() if end else len(text))
    values, fixed_nodes = numbers.values, 2 if kind == "SOP" else 1

    if dimension := _header_entry(header, "DIMENSION"):
        count = float(dimension[1]) if re.fullmatch(r"[0-9]+(\.0*)?", dimension[1]) else math.nan
        where = f"{path}, line {line_at(text, dimension.start())}: DIMENSION {shown(dimension[1])}"
    else:
        count = math.isqrt(len(values))
        where = f"{path}: the size of the matrix, {count},"
    nodes = _node_count(count, fixed_nodes, where)
    skipped = int(len(values) == nodes * nodes + 1 and values[0] == nodes)
    if len(values) - skipped != nodes * nodes:
        raise InputError(f"{where} calls for {nodes * nodes:,} entries, not {len(values):,}")

    travel = values[skipped:].reshape(nodes, nodes)
    np.fill_diagonal(travel, 0)
    allowed, rule = _in_range(travel), f"must be from 0 to {MAX_MATRIX_ENTRY:g}"
    if kind == "SOP":
        allowed, rule = allowed | (travel == _BEFORE), f"{rule}, or -1"
    _refuse(numbers, skipped, ~allowed, rule)
    return travel


def _header_entry(header: str, key: str) -> re.Match[str] | None:
    return re.search(rf"^[ \t]*+{key}\b[ \t:=]*+(\S+)", header, re.I | re.M)


def _check_header(path: Path, header: str, kind: str) -> None:
    supported = {
        "TYPE": ("ATSP", "TSP") if kind == "ATSP" else (kind,),
        "EDGE_WEIGHT_TYPE": ("EXPLICIT",),
        "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX",),
    }
    mistakes = [
        f"{path}, line {line_at(header, entry.start())}: {key} is {shown(entry[1])}; "
        f"in a {path.suffix} file it must be {choices[0]}"
        for key, choices in supported.items()
        if (entry := _header_entry(header, key)) and entry[1].upper() not in choices
    ]
    if mistakes:
        raise InputError(*mistakes)


def _node_count(count: float, fixed_nodes: int, where: str) -> int:
    fewest, most = fixed_nodes + 1, fixed_nodes + MAX_TASKS
    if not (fewest <= count <= most and count == int(count)):
        raise InputError(f"{where} must be a number of nodes from {fewest} to {most:,}")
    return int(count)


def _in_range(values: Floats) -> NDArray[np.bool_]:
    return (values >= 0) & (values <= MAX_MATRIX_ENTRY)


def _refuse(numbers: Numbers, offset: int, wrong: NDArray[np.bool_], rule: str) -> None:
    if len(indices := np.flatnonzero(wrong)):
        mistakes = [f"{numbers.describe(offset + int(index))} {rule}" for index in indices[:5]]
        if len(indices) > len(mistakes):
            mistakes[-1] += f"; the same goes for {len(indices) - len(mistakes):,} more"
        raise InputError(*mistakes)


def _visits(travel: Floats, jobs: int, end: int) -> Problem:
    """From node 0, visit the nodes 1..jobs and go on to node `end`."""
    return Problem(
        travel=travel,
        start=0,
        closing=travel[:, end].copy(),
        first_mode=np.arange(jobs + 1, dtype=np.int64),
        origin=np.arange(1, jobs + 1, dtype=np.int64),
        destination=np.arange(1, jobs + 1, dtype=np.int64),
        duration=np.zeros(jobs),
        precedence=np.empty((0, 2), np.int64),
        release=np.zeros(jobs),
        due=np.full(jobs, np.inf),
    )
