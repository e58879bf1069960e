"""What a script can see of fleets, stock and dispatch, through the command line and the API alone.

`release_2.json` holds this as commit 0c3602e gave it.
"""

import csv
import json
import shlex
import shutil
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path

from typer.testing import CliRunner

import etvsched
from etvsched.cli import app
from tests.release import cases_2 as cases

HERE = Path(__file__).parent
TO_FOLDER = "--json --no-plots --out out"

_KEYED_BY_USERS_NAMES = "gates", "late_tasks", "gate_loads", "etvs", "slots"
_FIXED_BY_SEED = "function", "algorithm", "run", "seed", "convergence_iteration", "evaluations"


@contextmanager
def among_inputs():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(HERE / "inputs", ".", dirs_exist_ok=True)
        yield


def invoke(command):
    return CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)


def succeed(command):
    result = invoke(command)
    assert result.exit_code == 0, result.stderr
    return result


def tables_in(folder):
    """File name → its rows."""
    tables = {}
    for path in sorted(Path(folder).glob("*.csv")):
        with path.open(newline="", encoding="utf-8-sig") as file:
            tables[path.name] = list(csv.DictReader(file))
    return tables


def shape(data, folder):
    """The keys of a command's JSON, nested ones with dots, and each CSV header with its files."""
    headers = {}
    for path in sorted(Path(folder).glob("*.csv")):
        headers.setdefault(path.read_text("utf-8-sig").partition("\n")[0], []).append(path.name)
    return {"keys": " ".join(dict.fromkeys(_keys(data))), "headers": headers}


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}{key}"
            if key not in _KEYED_BY_USERS_NAMES:
                yield from _keys(item, f"{path}{key}.")


def outputs(command):
    """The shape of what a command writes, and those of its results that no time limit affects."""
    with among_inputs():
        data = json.loads(succeed(f"{command} {TO_FOLDER}").stdout)
        return shape(data, "out"), _RESULTS[command.split()[0]](data, tables_in("out"))


def _schedule(tables, objective, suffix=""):
    """Every decision as `id:gate:etv:slot`, and sums that change if any task or move is retimed."""
    rows, moves = tables[f"schedule{suffix}.csv"], tables.get(f"motions{suffix}.csv", [])
    step = "{id}:{gate}:{etv}" + ":{row}-{layer}-{column}" * ("load" in rows[0])
    return {
        "steps": " ".join(step.format(**row) for row in rows),
        "objective": objective,
        **{
            column: sum(float(row[column]) for row in rows)
            for column in ("start", "load_start", "finish")
        },
        **({"depart": sum(float(move["depart"]) for move in moves)} if moves else {}),
    }


def _simulate(data, tables):
    return {
        row["policy"]: _schedule(tables, row["objective"], "_" + row["policy"].replace(":", "-"))
        for row in data["summary"]
        if row["policy"] != "hindsight"
    }


def _trials(_, tables):
    return {
        " ".join(row[column] for column in _FIXED_BY_SEED if column in row): {
            "result": float(row["result"]),
            "route": row.get("route"),
        }
        for row in tables["trials.csv"]
    }


def _run(data, tables):
    return {**_trials(data, tables), "best": _schedule(tables, data["best"]["objective"])}


def _score(data, tables):
    totals = "total_time", "total_lateness", "mean_wait", "longest_wait"
    results = {
        "schedule": _schedule(tables, data["objective"]),
        "totals": {key: data[key] for key in totals},
        "time_split": data["time_split"],
    }
    return results | {f"etv {use['etv']}": use for use in data.get("time_use", [])}


def _solve(data, _):
    """Not the route: several may be optimal."""
    return {"proof": {key: data[key] for key in ("status", "objective")}}


_RESULTS = {"simulate": _simulate, "run": _run, "bench": _trials, "score": _score, "solve": _solve}


def generated(command):
    with among_inputs():
        return succeed(command).stdout


def refusal(name):
    command, table = cases.REFUSED[name]
    with among_inputs():
        Path("given.csv").write_text(table.replace(" ", "\n") + "\n")
        result = invoke(command)
    return [result.exit_code, result.stderr]


def public_names():
    """Each name of the API → the built-in exceptions that it derives from, if it is an error."""
    return {
        name: [
            base.__name__
            for base in getattr(getattr(etvsched, name), "__mro__", ())
            if issubclass(base, Exception) and base.__module__ == "builtins"
        ]
        for name in etvsched.__all__
    }


def api_results():
    """What the API's functions return for a seed."""
    results = {}
    for algorithm in "pso", "abc", "fdabc", "pfdabc", "rmdabc":
        best = etvsched.minimize(
            lambda x: (x * x).sum(), [(-5, 4)] * 3, algorithm, 2, swarm_size=12, evaluations=200
        )
        numbers = "cost", "iterations", "evaluations", "convergence_iteration", "outside"
        results[algorithm] = {name: getattr(best, name) for name in numbers}
        results[algorithm] |= {f"x{place}": value for place, value in enumerate(best.x.tolist())}
    with among_inputs():
        study = etvsched.load("stock_two.yaml", {"model.gates": "nearest"}, tasks="loads_few.csv")
        answer = etvsched.score(study, ["b", "a", "c", "e", "d"])
    results["load"] = {"name": study.name, "task_ids": " ".join(study.task_ids)}
    results["score"] = {key: answer[key] for key in ("route", "gates", "etvs", "slots")}
    results["score"]["objective"] = answer["objective"]
    return results
