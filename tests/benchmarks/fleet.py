"""`solve` with two and three ETVs: beside a prototype's results, and on long days."""

import json
import tempfile
from pathlib import Path

from etvsched.experiment.cases.case import problem_of
from etvsched.report.contents.schedules import task_rows
from etvsched.report.formats.csv_file import to_csv
from etvsched.report.table import Table
from etvsched.solvers.stopping import Stopping
from tests.benchmarks.measure import command, show
from tests.solvers.fleet.samples import on_the_papers_rail
from tests.support import ROOT, paper_scenario, random_day, with_fixed_gates

SECONDS = 10
# Percent above the assignment bound, for two ETVs and for three, of a prototype in C++ that
# annealed for 10 s. Only the first row has the same tasks: its random ones are not known.
PROTOTYPE = {
    ("the paper's", False): (0.013, 0.294),
    ("the paper's", True): (1.8, 8.9),
    ("300 random", False): (0.6, 1.2),
    ("300 random", True): (3.6, 9.4),
}


def day(tasks, tied, seed):
    if tasks == "300 random":
        scenario = random_day(300, seed, slot_order="ignore")
    else:
        scenario = paper_scenario(slot_order="ignore")
    return with_fixed_gates(scenario, seed) if tied else scenario


def quality():
    for (tasks, tied), prototypes in PROTOTYPE.items():
        for etvs, prototype in zip((2, 3), prototypes, strict=True):
            found = [
                problem_of(on_the_papers_rail(day(tasks, tied, seed), etvs)).solve(
                    Stopping(SECONDS)
                )
                for seed in ((1, 2, 3) if tied or tasks == "300 random" else (1,))
            ]
            gaps = [100 * (each.result / each.proof.lower_bound - 1) for each in found]
            yield {
                "tasks": tasks,
                "gates": "tied" if tied else "free",
                "ETVs": etvs,
                "first (s)": found[0].result,
                "gaps %": ", ".join(f"{gap:.2f}" for gap in gaps),
                "mean %": sum(gaps) / len(gaps),
                "prototype %": prototype,
            }


def growth(folder):
    def solve(table, limit):
        options = "--set", "fleet.size=3", "--set", "model.slot_order=listed", "--json"
        config = ROOT / "configs/fleet.yaml"
        return command("solve", config, "--tasks", table, "--time-limit", limit, *options)

    for size in (300, 1000, 3000):
        table = Path(folder, f"{size}.csv")
        table.write_bytes(to_csv(Table.of("tasks", task_rows(random_day(size, 1).tasks))))
        first, _, _ = solve(table, 0.01)
        seconds, megabytes, output = solve(table, SECONDS)
        answer = json.loads(output)
        yield {
            "tasks": size,
            "command, no search (s)": first,
            "command (s)": seconds,
            "solver (s)": answer["solve_seconds"],
            "MB": megabytes,
            "gap %": answer["gap_percent"],
        }


def main():
    formats = {"first (s)": ".3f", "mean %": ".2f", "prototype %": ".2f"}
    show(f"A fleet in {SECONDS} s: above the lower bound", list(quality()), formats)
    with tempfile.TemporaryDirectory() as folder:
        rows = list(growth(folder))
    show("Three ETVs on long days", rows, dict.fromkeys(list(rows[0])[1:], ".1f"))
