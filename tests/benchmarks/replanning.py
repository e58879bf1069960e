"""`solve --previous --now` in the middle of a week, beside a plain `solve` with the same limit."""

import csv
import json
import random
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from tests.benchmarks.measure import command, show
from tests.benchmarks.rules import WEEK
from tests.support import read_csv

LIMIT, EACH = 2, 5  # seconds; changes of each of four kinds


def moved(cell, minutes):
    return f"{datetime.fromisoformat(cell) + timedelta(minutes=minutes):%Y-%m-%d %H:%M:%S}"


def with_news(rows, to_come, rng):
    """Late trucks, earlier cut-offs, cancelled containers and new ones."""
    stores = [row for row in rows if row["id"] in to_come and row["direction"] == "inbound"]
    fetches = {row["load"]: row for row in rows if row["direction"] == "outbound"}
    # These have the time for any of the changes, so that no task need be late.
    early = [row for row in stores if moved(row["release"], 60) < fetches[row["load"]]["release"]]
    picked = iter(rng.sample(early, 4 * EACH))
    for _ in range(EACH):
        late, urgent = next(picked), fetches[next(picked)["load"]]
        late["release"] = moved(late["release"], 30)
        urgent |= {name: moved(urgent[name], -30) for name in ("release", "due") if urgent[name]}
    for gone in (next(picked) for _ in range(EACH // 2)):  # each has two tasks
        rows = [row for row in rows if row["load"] != gone["load"]]
    for number in range(EACH - EACH // 2):
        store = next(picked)
        for row in store, fetches[store["load"]]:
            rows.append(row | {"id": f"{row['direction']}{number}", "load": f"extra{number}"})
    return rows


def week(folder, seed):
    def solve(*flags):
        seconds, _, output = command("solve", WEEK, "--time-limit", LIMIT, "--json", *flags)
        return seconds, json.loads(output)

    old = read_csv(folder / "schedule.csv")
    now = float(old[-1]["finish"]) / 2
    to_come = {row["id"] for row in old if float(row["load_start"]) > now + 3600}
    rows = with_news(read_csv(WEEK.with_name("tasks.csv")), to_come, random.Random(seed))
    with (folder / "news.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    plain, _ = solve("--tasks", folder / "news.csv")
    flags = "--tasks", folder / "news.csv", "--previous", folder / "schedule.csv", "--now", now
    seconds, answer = solve(*flags)
    return {
        "seed": seed,
        "late tasks": len(answer["late_tasks"]),
        "tasks changed": len({change["id"] for change in answer["changes"]}),
        "replan (s)": seconds,
        "solve (s)": plain,
        "ratio": seconds / plain,
    }


def main():
    if not WEEK.exists():
        return
    with tempfile.TemporaryDirectory() as folder:
        command("solve", WEEK, "--time-limit", 20, "--out", folder, "--no-plots")
        rows = [week(Path(folder), seed) for seed in (1, 2, 3)]
    title = f"The week, replanned halfway with {4 * EACH} changes, in {LIMIT} s"
    show(title, rows, dict.fromkeys(list(rows[0])[3:], ".2f"))
