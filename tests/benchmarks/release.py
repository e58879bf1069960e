"""The swarms and the solver alone, in turns with the first release."""

import json
from collections import defaultdict

from tests.benchmarks.measure import show
from tests.benchmarks.versions import FIRST_RELEASE, both_versions, in_turns
from tests.support import read_csv

ROUNDS = 3
XINZHENG = "configs/xinzheng.yaml"
ON_ONE_CORE = "--runs", 2, "--workers", 1, "--threads", 1, "--no-plots", "--out", "results"
BRIEF = "--time-limit", 0.1, *ON_ONE_CORE
BATCHES = {
    "60 tasks": ("run", "configs/paper.yaml", "--iterations", 500, *BRIEF),
    "40 timed tasks": ("run", XINZHENG, "--tasks", "../timed-40.csv", "--iterations", 10, *BRIEF),
    "functions": ("bench", "cec", "--dim", 30, "--iterations", 200, *ON_ONE_CORE),
}
DAYS = {  # the size, and the tasks an hour
    "timed-40": (40, 40),
    "timed-14": (14, 40),
    "timed-300": (300, 35),
    "plain-300": (300, 0),
    "plain-1000": (1000, 0),
}
SOLVED = "timed-14", "plain-300", "plain-1000", "timed-300"
TIME_LIMIT = 3


def swarm_rows(versions, name, command):
    def trials(version):
        version.run(*command)
        rows = read_csv(version.folder / "results/trials.csv")
        return sorted(rows, key=lambda row: (row["algorithm"], row.get("function"), row["run"]))

    def seconds_by_algorithm(rounds):
        """Each trial counts with its quickest round."""
        totals = defaultdict(float)
        for same in zip(*rounds, strict=True):
            totals[same[0]["algorithm"]] += min(float(row["seconds"]) for row in same)
        return totals

    measured = in_turns(versions, ROUNDS, trials)
    then, now = map(seconds_by_algorithm, measured)
    first, second = ([row["result"] for row in rounds[0]] for rounds in measured)
    shares = {algorithm: now[algorithm] / then[algorithm] for algorithm in then}
    return {"problem": name, **shares, "same_results": first == second}


def solver_row(versions, day):
    def answer(version):
        flags = "--tasks", f"../{day}.csv", "--time-limit", TIME_LIMIT, "--json"
        return json.loads(version.run("solve", XINZHENG, *flags)[1])

    rounds = in_turns(versions, ROUNDS, answer)
    row = {"day": day}
    for prefix, answers in zip((f"{FIRST_RELEASE}_", ""), rounds, strict=True):
        best = min(answers, key=lambda each: (round(each["objective"], 6), each["solve_seconds"]))
        row |= {prefix + key: best[key] for key in ("solve_seconds", "objective", "gap_percent")}
    return row


def main():
    with both_versions() as versions:
        for day, (size, rate) in DAYS.items():
            flags = "--size", size, "--rate", rate, "--out", f"../{day}.csv"
            versions[0].run("generate", XINZHENG, *flags)
        rows = [swarm_rows(versions, *batch) for batch in BATCHES.items()]
        shares = {key: ".2f" for key, value in rows[0].items() if isinstance(value, float)}
        show(f"The swarms' time as a share of that at {FIRST_RELEASE}", rows, shares)
        rows = [solver_row(versions, day) for day in SOLVED]
        formats = {key: ".3f" for key in rows[0] if key != "day"}
        show("The solver", rows, formats, f"The best of {ROUNDS} rounds of up to {TIME_LIMIT} s.")
