"""`solve` with gates that need clearing, outages, priorities and a safety margin."""

import json
import random
import tempfile
from dataclasses import replace
from pathlib import Path

import yaml

from etvsched.experiment.cases.case import problem_of
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.timing.timer import schedule_of
from etvsched.report.contents.schedules import task_rows
from etvsched.report.formats.csv_file import to_csv
from etvsched.report.table import Table
from etvsched.simulation.synthetic.tasks import generate_tasks
from etvsched.solvers.stopping import Stopping
from tests.benchmarks.measure import command, show
from tests.support import ETV, ROOT, XINZHENG, XINZHENG_CONFIG

WEEK = ROOT.parent / "shared/week/config.yaml"
# The makespans of a prototype in C++ that annealed for 10 s
PROTOTYPE = {XINZHENG_CONFIG: 4720.867, ROOT / "configs/fleet.yaml": 2374.732}


def solve(config, limit, *settings):
    flags = [part for setting in settings for part in ("--set", setting)]
    seconds, megabytes, output = command("solve", config, "--time-limit", limit, *flags, "--json")
    return json.loads(output), seconds, megabytes


def papers_tasks():
    for etvs, (config, prototype) in enumerate(PROTOTYPE.items(), 1):
        answer, *_ = solve(config, 10, "model.slot_order=ignore", "terminal.clearing_time=300")
        ours = answer["total_time"]
        yield {"ETVs": etvs, "ours": ours, "prototype": prototype, "ratio": ours / prototype}


def week():
    answer, seconds, _ = solve(WEEK, 30, "terminal.clearing_time=120")
    late = len(answer["late_tasks"])
    return [{"late tasks": late, "mean wait": answer["mean_wait"], "command": seconds}]


def late_when_stores_are_delayed(scenario, route, runs=100):
    """The mean count, if the ETV keeps to its route and each store comes about 2 minutes late."""
    rng, late = random.Random(0), 0
    for _ in range(runs):
        tasks = tuple(
            replace(task, release=task.release + rng.expovariate(1 / 120))
            if task.direction == "inbound"
            else task
            for task in scenario.tasks
        )
        late += len(schedule_of(replace(scenario, tasks=tasks), route).late_tasks)
    return late / runs


def margins():
    for seed in 1, 2, 3:
        row = {"seed": seed}
        for margin in 0.0, 600.0:
            tasks = generate_tasks(XINZHENG, 300, 0.5, 38, 4, seed)
            scenario = Scenario(XINZHENG, ETV, tasks, Rules(safety_margin=margin))
            route = problem_of(scenario).solve(Stopping(10)).route
            row[f"margin {margin:.0f} s"] = late_when_stores_are_delayed(scenario, route)
        yield row | {"ratio": row["margin 600 s"] / row["margin 0 s"]}


def long_days(folder):
    rng = random.Random(1)
    for etvs, config in enumerate(PROTOTYPE, 1):
        hours = 10_000 // (22 * etvs)
        rows = task_rows(generate_tasks(XINZHENG, 10_000, 0.5, 22 * etvs, hours // 4, seed=1))
        rows = [row | {"deck": rng.choice([None, 20]), "rank": rng.choice([1, 3])} for row in rows]
        Path(folder, "tasks.csv").write_bytes(to_csv(Table.of("tasks", rows)))
        days = range(0, hours * 3600, 86_400)
        settings = {
            "extends": str(config),
            "tasks": "tasks.csv",
            "table": {"columns": {"handling_time": "deck", "priority": "rank"}},
            "terminal": {"clearing_time": 120, "gate_places": {"C1": 2}},
            "model": {"safety_margin": 600},
            "outages": [{"gate": "C3", "from": at + 9000, "to": at + 14_400} for at in days]
            + [{"etv": 1, "from": at + 43_200, "to": at + 44_100, "at": "1-1-1"} for at in days],
        }
        Path(folder, "config.yaml").write_text(yaml.safe_dump(settings))
        answer, seconds, megabytes = solve(Path(folder, "config.yaml"), 10)
        yield {
            "ETVs": etvs,
            "solver (s)": answer["solve_seconds"],
            "command (s)": seconds,
            "MB": megabytes,
            "late tasks": len(answer["late_tasks"]),
        }


def main():
    formats = {"ours": ".3f", "prototype": ".3f", "ratio": ".4f"}
    show("The paper's tasks, 300 s of clearing, in 10 s", list(papers_tasks()), formats)
    if WEEK.exists():
        show("The week, 120 s of clearing, in 30 s", week(), {"mean wait": ".0f", "command": ".1f"})
    show("Late tasks when stores come 2 minutes late", list(margins()), {"ratio": ".2f"})
    with tempfile.TemporaryDirectory() as folder:
        rows = list(long_days(folder))
    show("10,000 tasks under all rules, in 10 s", rows, dict.fromkeys(list(rows[0])[1:4], ".1f"))
