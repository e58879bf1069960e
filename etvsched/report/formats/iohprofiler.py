"""Trials in IOHprofiler's format, which IOHanalyzer and iohinspector read.

Each algorithm has a folder. In it, each function has a JSON file that lists the runs, and for each
dimension a text file with their convergence curves.
"""

import json
import re
import sys
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats
from etvsched.errors import InputError
from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.table import as_text

_FORMAT_VERSION = "0.3.18"  # of IOHexperimenter, whose files these follow
_ALGORITHMS_SETTINGS = "solver.", "experiment."  # a sweep of any other changes the problem


class _Function(NamedTuple):
    number: int
    name: str


def signature(manifest: Manifest) -> str:
    """The text that marks the JSON files of this experiment."""
    return f"etvsched experiment {manifest.fingerprint}"


def to_iohprofiler(results: Results) -> dict[str, bytes]:
    """The content of each file, by its relative path."""
    manifest = results.manifest
    if manifest.command not in ("run", "bench"):
        hint = "; name one of the folders within it" * (manifest.command == "reproduce")
        raise InputError(
            f"--iohprofiler takes the trials of run or bench, and these are of "
            f"{manifest.command}{hint}"
        )
    groups = defaultdict[str, dict[_Function, dict[int, list[Record]]]](dict)
    ceilings = defaultdict[tuple[_Function, int], float](lambda: -np.inf)
    for case, function in zip(manifest.cases, _functions(manifest), strict=True):
        for algorithm, runs in results.by_algorithm(case).items():
            dim = len(runs[0].search.x) or len(runs[0].route.ids)
            name = _labelled(algorithm, case, of_algorithm=True)
            groups[name].setdefault(function, {})[dim] = runs
            first_samples = (run.search.curve[0, 2] for run in runs)
            ceilings[function, dim] = max(ceilings[function, dim], *first_samples)

    files, folders = {}, set[str]()
    for name, functions in groups.items():
        folder = _file_name(name)
        while folder.lower() in folders:
            folder += "_"
        folders.add(folder.lower())
        for function, by_dim in functions.items():
            stem, scenarios = f"f{function.number}_{_file_name(function.name)}", []
            for dim, runs in by_dim.items():
                path = f"data_{stem}/IOHprofiler_f{function.number}_DIM{dim}.dat"
                curves = [_curve(run, ceilings[function, dim]) for run in runs]
                files[f"{folder}/{path}"] = "".join(map(_as_text, curves)).encode()
                summaries = [_summary(manifest, *pair) for pair in zip(runs, curves, strict=True)]
                scenarios.append({"dimension": dim, "path": path, "runs": summaries})
            description = {
                "version": _FORMAT_VERSION,
                "suite": str(manifest.settings.get("suite", "etvsched")).replace("bbob", "BBOB"),
                "function_id": function.number,
                "function_name": function.name,
                "maximization": False,
                "algorithm": {"name": name, "info": signature(manifest)},
                "attributes": ["evaluations", "raw_y"],
                "scenarios": scenarios,
            }
            files[f"{folder}/IOHprofiler_{stem}.json"] = json.dumps(description, indent=1).encode()
    return files


def _functions(manifest: Manifest) -> list[_Function]:
    """Of each case. A suite's functions keep their numbers, and others are counted from 1."""
    if "suite" in manifest.settings:
        titles = {entry.function: entry.expression for entry in manifest.functions}
        names = [str(case.labels["function"]) for case in manifest.cases]
        return [_Function(int(name[1:]), titles[name]) for name in names]
    names = [
        _labelled(str(case.labels.get("function", manifest.name)), case, of_algorithm=False)
        for case in manifest.cases
    ]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names), 1)}
    return [_Function(numbers[name], name) for name in names]


def _labelled(name: str, case: CaseEntry, of_algorithm: bool) -> str:
    """The name with the swept settings that belong to the algorithm, or to the problem."""
    swept = [
        f"{key}={as_text(value) or 'null'}"
        for key, value in case.labels.items()
        if key not in ("dim", "function") and key.startswith(_ALGORITHMS_SETTINGS) == of_algorithm
    ]
    return f"{name} ({', '.join(swept)})" if swept else name


def _curve(run: Record, ceiling: float) -> Floats:
    """Rows of (evaluations, best cost): the first, each improvement, and the last.

    The format needs a row at evaluation 1, which no curve samples. It gets `ceiling`, the worst
    first sample of any run on the problem, so that no algorithm gains by it.
    """
    rows = run.search.curve[:, 1:].copy()
    rows[rows[:, 1] <= max(rows[-1, 1], run.result), 1] = run.result  # they may round differently
    rows = rows if rows[0, 0] == 1 else np.r_[[[1, ceiling]], rows]
    rows = np.clip(rows, -sys.float_info.max, sys.float_info.max)  # JSON has no infinity
    kept = np.r_[True, rows[1:, 1] < rows[:-1, 1]]
    kept[-1] = True
    return rows[kept]


def _as_text(curve: Floats) -> str:
    return "evaluations raw_y\n" + "".join(f"{n:.0f} {cost!r}\n" for n, cost in curve.tolist())


def _summary(manifest: Manifest, run: Record, curve: Floats) -> dict[str, Any]:
    reached_at, cost = curve[curve[:, 1].argmin()].tolist()
    return {
        "instance": manifest.settings.get("instance", 1),
        "evals": run.search.evaluations,
        "best": {"evals": int(reached_at), "y": cost, "x": run.search.x.tolist()},
    }


def _file_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9-]+", "_", text).strip("_")[:100] or "unnamed"
