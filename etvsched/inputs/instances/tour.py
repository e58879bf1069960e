"""A tour file, TSPLIB's or Concorde's, as a route. A tour lists every node; a route, the jobs."""

import re
from collections.abc import Callable
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.instances.tsplib_text import TsplibText
from etvsched.model.instance import Instance

_SECTION = "TOUR_SECTION"
_END = -1


def is_tour(text: str) -> bool:
    return bool(re.search(rf"^[ \t]*+{_SECTION}\b", text[:8192], re.I | re.M))


def tour_ids(
    instance: Instance, warn: Callable[[str], None], text: str, source: str
) -> list[str] | None:
    """None if the text is no tour."""
    nodes, first = len(instance.problem.travel), int(instance.ids[0]) - 1
    if is_tour(text):
        tour = _tsplib_tour(TsplibText(Path(source), text), nodes, warn)
    elif not (tour := _bare_tour(text, nodes)):
        return None
    if len(tour) == nodes + 1 and tour[0] == tour[-1]:
        tour.pop()
    lowest = 0 if 0 in tour else 1
    if sorted(tour) != list(range(lowest, lowest + nodes)):
        raise InputError(
            f"{source}: a tour of {instance.name} must name each of the nodes {lowest} to "
            f"{lowest + nodes - 1} once; {_flaw(tour, range(lowest, lowest + nodes))}"
        )
    start = tour.index(lowest)
    jobs = [str(node - lowest + first) for node in tour[start + 1 :] + tour[:start]]
    if len(instance.ids) < nodes - 1 and jobs.pop() != str(first + nodes - 1):
        raise InputError(f"{source}: the path must run from node 1 to node {nodes}")
    return jobs


def _tsplib_tour(file: TsplibText, nodes: int, warn: Callable[[str], None]) -> list[int]:
    file.choice("TYPE", ("TOUR",))
    file.choice("DIMENSION", (str(nodes),), "for this instance ")
    numbers = file.numbers(_SECTION)
    values = numbers.values
    numbers.refuse(~((values >= _END) & (values < 1e9) & (values.round() == values)), "is no node")
    tour = [*map(int, values), _END]
    end = tour.index(_END)
    if set(tour[end:]) != {_END}:
        raise InputError(f"{file.where(_SECTION)} holds more than one tour; keep one")
    file.account_for_the_rest(warn)
    return tour[:end]


def _bare_tour(text: str, nodes: int) -> list[int]:
    """Every node, the first one too. Concorde counts from 0, and puts their number in front."""
    words = text.replace(",", " ").split()
    if not all(re.fullmatch("[0-9]{1,9}", word) for word in words):
        return []
    tour = list(map(int, words))
    if tour[:1] == [nodes] and sorted(tour[1:]) == list(range(nodes)):
        return tour[1:]
    return tour if set(tour) in (set(range(nodes)), set(range(1, nodes + 1))) else []


def _flaw(tour: list[int], wanted: range) -> str:
    if missing := sorted(set(wanted).difference(tour)):
        return f"this one lacks node {missing[0]}"
    return f"this one has {len(tour):,} entries"
