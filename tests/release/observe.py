"""What a script can see of etvsched. `release_1.json` holds this as commit 86b3424 gave it."""

import inspect
import json
import tempfile
from contextlib import chdir
from dataclasses import fields
from pathlib import Path

import typer
from typer.testing import CliRunner

import etvsched
from etvsched.cli import app
from tests.support import PAPER, ROOT, XINZHENG_CONFIG, read_csv

SHIFT = ROOT / "configs/shift.yaml"
SWARMS = "pso,abc,fdabc,pfdabc,rmdabc"
SMALL = "--runs", 2, "--set", "solver.swarm_size=20", "--set", "solver.limit=5"
BRIEFLY = "--time-limit", 0.1
BENCH = "bench", "cec", "--dim", 7, "--algorithms", SWARMS, *SMALL
COMMANDS = {
    "bench": (*BENCH, "--iterations", 40),
    "bench shifted": (*BENCH, "--shift", "--evaluations", 777, "--set", "solver.accept_ties=on"),
    "run paper": ("run", PAPER, *SMALL, "--iterations", 30, *BRIEFLY),
    "run tasks": ("run", XINZHENG_CONFIG, *SMALL, "--evaluations", 5000, "--seed", 7, *BRIEFLY),
    "run timed tasks": ("run", SHIFT, *SMALL, "--evaluations", 3000, *BRIEFLY),
    "solve": ("solve", XINZHENG_CONFIG),
    "score": ("score", SHIFT, "--max-gap", 1e9, *BRIEFLY),
    "simulate": (
        *("simulate", SHIFT, "--policies", "fifo,nearest,due,abc,pso", "--evaluations", 250),
        *("--notice", 120, *BRIEFLY),
    ),
}


def flags():
    """Command → each of its flags and arguments → its default."""

    def walk(name, command):
        parameters = {
            opt if opt.startswith("-") else f"argument {place}": str(parameter.default)
            for place, parameter in enumerate(command.params)
            for opt in parameter.opts
        }
        yield name, parameters
        for child_name, child in getattr(command, "commands", {}).items():
            yield from walk(f"{name} {child_name}", child)

    return dict(walk("etvsched", typer.main.get_command(app)))


def python_api():
    """Each function's parameters in order, and each class's public fields."""
    functions = {
        name: [
            [each.name, each.kind.name, repr(each.default)]
            for each in inspect.signature(getattr(etvsched, name)).parameters.values()
        ]
        for name in ("load", "minimize", "run", "score", "solve")
    }
    classes = {
        kind.__name__: [field.name for field in fields(kind) if field.name[0] != "_"]
        for kind in (etvsched.Minimum, etvsched.Study)
    }
    return {"functions": functions, "classes": classes}


def outputs(name):
    """A command's JSON keys, its CSV columns, and those of its results that a seed fixes."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        words = [*map(str, COMMANDS[name]), "--json", "--no-plots", "--out", "out"]
        data = json.loads(CliRunner().invoke(app, words, catch_exceptions=False).stdout)
        tables = {path.name: read_csv(path) for path in sorted(Path("out").glob("*.csv"))}
    trials = [
        " ".join(cell for column, cell in row.items() if column in _FIXED_BY_SEED)
        for row in tables.get("trials.csv", [])
    ]
    policies = [
        row for row in data.get("summary", []) if row.get("policy", "hindsight") != "hindsight"
    ]
    trials += [f"{row['policy']} {row['objective']} {row['mean_wait']}" for row in policies]
    return {
        "keys": sorted(set(_keys(data))),
        "columns": {file: list(rows[0]) for file, rows in tables.items()},
        "trials": trials,
    }


def generated():
    words = "generate", XINZHENG_CONFIG, "--size", 8, "--waves", 2, "--seed", 5
    return CliRunner().invoke(app, list(map(str, words))).stdout


_FIXED_BY_SEED = "function algorithm run seed result convergence_iteration evaluations".split()  # noqa: SIM905
_KEYED_BY_USERS_NAMES = "gates", "late_tasks", "gate_loads"


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}{key}"
            if key not in _KEYED_BY_USERS_NAMES:
                yield from _keys(item, f"{path}{key}.")
