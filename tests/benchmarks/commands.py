"""Whole commands with their kernels cached, in turns with the second release."""

from statistics import median

from tests.benchmarks.measure import show
from tests.benchmarks.versions import SECOND_RELEASE, XINZHENG, both_versions, generated, in_turns

ROUNDS, SCORE_ROUNDS = 5, 25  # `score` is so brief that a few rounds measure only noise
BRIEF = "--time-limit", 0.3  # so that the search does not hide the rest of a command
TARGET = 1.1


def cases(version):
    """Each command's name, and its arguments."""
    problems = {
        "fleet.yaml": ("configs/fleet.yaml",),
        "shift.yaml": ("configs/shift.yaml",),
        "stock": generated(version, "stock", "--size", 200, "--loads"),
    }
    yield "score xinzheng.yaml", ("score", XINZHENG)
    yield "solve xinzheng.yaml", ("solve", XINZHENG)
    for name, problem in problems.items():
        yield f"score {name}", ("score", *problem)
        yield f"solve {name}", ("solve", *problem, *BRIEF)
        yield f"simulate {name}", ("simulate", *problem, *BRIEF)
    yield "run paper.yaml, 4 runs", ("run", "configs/paper.yaml", "--runs", 4)


def compare(versions, name, command, rounds, cold=False):
    """Median times. A warm command is run once beforehand, to fill the cache."""
    for version in () if cold else versions:
        version.run(*command)
    runs = in_turns(versions, rounds, lambda version: version.run(*command, cold=cold))
    then, now = (median(run.seconds for run in each) for each in runs)
    cpu_then, cpu_now = (median(run.cpu_seconds for run in each) for each in runs)
    times = {f"{SECOND_RELEASE}_seconds": then, "seconds": now}
    return {"command": name, **times, "share": now / then, "cpu_share": cpu_now / cpu_then}


def show_times(title, rows, note):
    show(title, rows, dict.fromkeys(rows[0].keys() - {"command"}, ".2f"), note)


def main():
    with both_versions(SECOND_RELEASE) as versions:
        rows = [
            compare(versions, name, command, SCORE_ROUNDS if command[0] == "score" else ROUNDS)
            for name, command in cases(versions[0])
        ]
    note = f"Medians of {ROUNDS} rounds, {SCORE_ROUNDS} for score. The target: at most {TARGET}."
    show_times("Whole commands", rows, note)
