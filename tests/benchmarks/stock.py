"""The choice of slots: a real week, the same at higher load, and the largest table."""

import csv
import json
import random
import tempfile
from dataclasses import replace
from pathlib import Path

from etvsched.experiment.cases.case import problem_of
from etvsched.experiment.store.record import EXACT
from etvsched.model.scenario import Scenario
from etvsched.model.stock import Stock
from etvsched.solvers.stopping import Stopping
from tests.benchmarks.measure import command, show
from tests.solvers.slots.racks import fetch, slots_of, store
from tests.support import ETV, ROOT, XINZHENG, XINZHENG_CONFIG, read_csv

WEEK = ROOT.parent / "shared/week"
TWO_ETVS = ["fleet.size=2", "fleet.clearance=11.25", "fleet.overrun=22.5"]
WAIT_TO_BEAT = 272  # s: release 1's `replan`, with the nearest free slots chosen beforehand
FORMATS = dict.fromkeys(["mean_wait", "target_wait", "seconds", "megabytes"], ".0f")


def solved(config, time_limit, settings, *flags):
    flags = [*flags, *(word for setting in settings for word in ("--set", setting))]
    seconds, megabytes, output = command(
        "solve", config, "--time-limit", time_limit, "--json", *flags
    )
    answer = json.loads(output)
    row = {"tasks": len(answer["route"]), "late_tasks": len(answer["late_tasks"])}
    row |= {name: answer[name] for name in ("mean_wait", "gap_percent")}
    return row | {"seconds": seconds, "megabytes": megabytes}


def busier(path):
    """The week with a twin for every third container."""
    rows = read_csv(WEEK / "tasks.csv")
    twinned = set(sorted({row["load"] for row in rows})[::3])
    twins = [
        r | {"id": f"{r['id']}b", "load": f"{r['load']}b"} for r in rows if r["load"] in twinned
    ]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows + twins)
    return path


def week(folder):
    config, more = WEEK / "config.yaml", ["--tasks", busier(folder / "busier.csv")]
    cases = [
        ("week", 1, [], WAIT_TO_BEAT),
        ("week", 2, [], 0.6 * WAIT_TO_BEAT),
        ("a third busier", 1, more, None),
        ("a third busier", 2, more, None),
    ]
    rows = [
        {"case": name, "etvs": etvs, **solved(config, 30, TWO_ETVS * (etvs > 1), *flags)}
        | {"target_wait": wait}
        for name, etvs, flags, wait in cases
    ]
    show("A week of freighter departures, in 30 s", rows, FORMATS)


def largest(folder):
    table = folder / "largest.csv"
    flags = "--loads", "--size", 10_000, "--rate", 50, "--waves", 40
    command("generate", XINZHENG_CONFIG, *flags, "--out", table)
    rows = [
        {"etvs": etvs, **solved(XINZHENG_CONFIG, 10, ["stock=[]", *fleet], "--tasks", table)}
        for etvs, fleet in ((1, []), (2, TWO_ETVS))
    ]
    show("10,000 tasks with stock, in 10 s", rows, FORMATS, "Seconds include reading the table.")


def filled_rack(share, seed):
    """30 stores and 30 retrievals without times."""
    rng, empty = random.Random(seed), Scenario(XINZHENG, ETV, (), stock=Stock({}))
    slots = slots_of(empty)
    loads = {str(slot): slot for slot in rng.sample(slots, round(share * len(slots)))}
    tasks = [fetch(load, load, slot=loads[load]) for load in rng.sample(list(loads), 30)]
    tasks += [store(f"new{number}", f"new{number}") for number in range(30)]
    return replace(empty, tasks=tuple(tasks), stock=Stock(loads))


def against_nearest():
    rows = []
    for share in (0.7, 0.95, 1.0):
        scenario = filled_rack(share, seed=1)
        subject = problem_of(scenario)
        subject.warm_up([EXACT])
        nearest = subject.solver.in_nearest_slots.solve(Stopping(3))
        outcome = subject.solve(Stopping(10))
        row = {"full_percent": 100 * share, "nearest_free_slot": nearest.objective}
        rows.append(row | {"solve": outcome.result, "lower_bound": outcome.proof.lower_bound})
    show("30 stores and 30 retrievals: total time", rows, dict.fromkeys(rows[0], ".0f"))


def main():
    against_nearest()
    with tempfile.TemporaryDirectory() as folder:
        largest(Path(folder))
        if WEEK.is_dir():
            week(Path(folder))
        else:
            print(f"The week is skipped: {WEEK} is missing.")
