"""The swarms and the solvers alone, in turns with the second release."""

import json
from collections import defaultdict
from statistics import median

from tests.benchmarks.measure import show
from tests.benchmarks.versions import SECOND_RELEASE, XINZHENG, both_versions, generated, in_turns
from tests.support import read_csv

ROUNDS = 3
ON_ONE_CORE = "--runs", 2, "--workers", 1, "--threads", 1, "--no-plots", "--out", "results"
BRIEF = "--time-limit", 0.1, *ON_ONE_CORE
BATCHES = {
    "60 tasks": ("run", "configs/paper.yaml", "--iterations", 500, *BRIEF),
    "40 timed tasks": ("run", XINZHENG, "--tasks", "../timed-40.csv", "--iterations", 10, *BRIEF),
    "functions": ("bench", "cec", "--dim", 30, "--iterations", 200, *ON_ONE_CORE),
}
TIME_LIMIT = 2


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


def problems(version):
    """The arguments that give each problem to `solve`."""
    days = {  # the size, the tasks an hour, and more flags
        "14 timed tasks": (14, 40),
        "300 tasks": (300, 0),
        "1,000 tasks": (1000, 0),
        "overloaded": (300, 48, "--waves", 4),
        "stock": (300, 38, "--waves", 3, "--loads"),
    }
    found = {
        name: generated(version, name, "--size", size, "--rate", rate, *more)
        for name, (size, rate, *more) in days.items()
    }
    return found | {
        "shift.yaml": ("configs/shift.yaml",),
        "fleet.yaml": ("configs/fleet.yaml",),
        "three ETVs, shift": ("configs/shift.yaml", *_fleet_of(3)),
        "two ETVs, stock": (*found["stock"], *_fleet_of(2)),
    }


def _fleet_of(size):
    return "--set", f"fleet={{size: {size}, clearance: 11.25, overrun: 22.5}}"


def solver_row(versions, name, problem):
    def answer(version):
        flags = "--time-limit", TIME_LIMIT, "--json"
        return json.loads(version.run("solve", *problem, *flags).output)

    def values(answers, key):
        return [each.get(key) or 0.0 for each in answers]

    then, now = in_turns(versions, ROUNDS, answer)
    row = {"problem": name, "objective": median(values(now, "objective"))}
    for key in "objective", "lower_bound", "mean_wait":
        if before := median(values(then, key)):
            row[f"{key}_share"] = median(values(now, key)) / before
    spread = max(max(each) - min(each) for each in (values(a, "objective") for a in (then, now)))
    return row | {"noise": spread / row["objective"]}


def main():
    with both_versions(SECOND_RELEASE) as versions:
        generated(versions[0], "timed-40", "--size", 40, "--rate", 40)
        rows = [swarm_rows(versions, *batch) for batch in BATCHES.items()]
        shares = {key: ".2f" for key, value in rows[0].items() if isinstance(value, float)}
        show(f"The swarms' time as a share of that at {SECOND_RELEASE}", rows, shares)
        rows = [solver_row(versions, *problem) for problem in problems(versions[0]).items()]
        formats = dict.fromkeys(rows[0].keys() - {"problem"}, ".4f") | {"objective": ",.1f"}
        note = (
            f"Medians of {ROUNDS} rounds of {TIME_LIMIT} s. Noise is the wider of the two ranges "
            "of the objective, as a share. The target: an objective share of at most 1 + noise."
        )
        show(f"The solvers' results as a share of those at {SECOND_RELEASE}", rows, formats, note)
