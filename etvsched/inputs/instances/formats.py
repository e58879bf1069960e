"""Instance formats, known by suffix. A new one is a file here and a line in FORMATS."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.decoding import readings
from etvsched.inputs.files import read_bytes, without_packing
from etvsched.inputs.instances import time_windows, tsplib
from etvsched.model.instance import Instance
from etvsched.model.sequencing_problem import SequencingProblem

Warn = Callable[[str], None]


class Format(NamedTuple):
    name: str
    read: Callable[[Path, str, Warn], SequencingProblem]
    resembles: Callable[[str], bool]  # given how a file begins
    first_id: int  # the number of the first node that is a job


FORMATS = {
    ".sop": Format("a TSPLIB ordering instance", tsplib.read_path, tsplib.is_path, 2),
    ".tsp": Format("a symmetric TSPLIB instance", tsplib.read_round_trip, tsplib.is_symmetric, 2),
    ".tw": Format("an instance with time windows", time_windows.read, time_windows.resembles, 1),
    ".atsp": Format(
        "an asymmetric TSPLIB instance", tsplib.read_round_trip, tsplib.is_asymmetric, 2
    ),
}


def is_instance(path: Path) -> bool:
    return without_packing(path).suffix.lower() in FORMATS


def read_instance(path: Path, warn: Warn = lambda _: None) -> Instance:
    name = without_packing(path)
    if not is_instance(path):
        raise InputError(f"{path}: the name of an instance file ends in {', '.join(FORMATS)}")
    form, text = FORMATS[name.suffix.lower()], _text(read_bytes(path), path)
    try:
        problem = form.read(path, text, warn)
    except InputError as error:
        alike = (other for other in FORMATS.values() if other.read is form.read)
        if (resemblance := _declared_kind(text)) and not any(f.resembles(text) for f in alike):
            raise InputError(f"{error.args[0]}; this looks like {resemblance}") from None
        raise
    ids = tuple(str(form.first_id + job) for job in range(problem.size))
    return Instance(name.stem, ids, problem)


def describe_instance(text: str) -> str | None:
    """What kind of instance the text looks like, and how to have it read as one."""
    text = _without_comments(text)
    undeclared = "a TSPLIB instance or a matrix, whose name must end in .atsp"
    return _declared_kind(text) or (undeclared if tsplib.resembles(text) else None)


def _declared_kind(text: str) -> str | None:
    for suffix, form in FORMATS.items():
        if form.resembles(text):
            return f"{form.name}, whose name must end in {suffix}"
    return None


def _text(data: bytes, path: Path) -> str:
    return _without_comments(readings(data, path)[0])  # only comments can hold other than ASCII


def _without_comments(text: str) -> str:
    text = text.replace("\xa0", " ")
    return re.sub("#.*", "", text) if "#" in text else text
