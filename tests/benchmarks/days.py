"""`solve` on generated days with times, beside the first release: waiting, and overload."""

import json

from tests.benchmarks.measure import show
from tests.benchmarks.versions import FIRST_RELEASE, XINZHENG, both_versions, generated

DAY = "--tasks", "../day.csv", "--json"
WORKABLE = [(300, rate, seed) for rate in (25, 38) for seed in (11, 12)]
OVERLOADED = [(500, 48, seed) for seed in (21, 22, 23, 24)]


def generate(version, size, rate, seed):
    (version.folder.parent / "day.csv").unlink(missing_ok=True)
    generated(version, "day", "--size", size, "--waves", 4, "--rate", rate, "--seed", seed)
    return {"tasks": size, "rate": rate, "seed": seed}


def solved(version, seconds):
    return json.loads(version.run("solve", XINZHENG, *DAY, "--time-limit", seconds).output)


def workable_row(then, now, day):
    row = generate(then, *day)
    flags = "--policies", "replan", "--time-limit", 0.1
    replan, _hindsight = json.loads(then.run("simulate", XINZHENG, *DAY, *flags).output)["summary"]
    before, after = solved(then, 10), solved(now, 10)
    return row | {
        "mean_wait": after["mean_wait"],
        "share_of_replans": after["mean_wait"] / replan["mean_wait"],
        "objective": after["objective"],
        "over_before": after["objective"] - before["objective"],
        "status": after["status"],
    }


def overloaded_row(then, now, day):
    row = generate(then, *day)
    before, after = solved(then, 60), solved(now, 10)
    return row | {
        "objective": after["objective"],
        "share_of_before": after["objective"] / before["objective"],
        "bound_times_before": after["lower_bound"] / before["lower_bound"],
    }


def main():
    with both_versions(FIRST_RELEASE) as (then, now):
        rows = [workable_row(then, now, day) for day in WORKABLE]
        formats = {"mean_wait": ".0f", "share_of_replans": ".2f"}
        formats |= dict.fromkeys(("objective", "over_before"), ",.1f")
        note = "The targets: a share of at most 1, and an objective that is not over."
        show(f"10 s of solve, beside replan and solve at {FIRST_RELEASE} (s)", rows, formats, note)
        rows = [overloaded_row(then, now, day) for day in OVERLOADED]
        formats = {"objective": ",.0f", "share_of_before": ".3f", "bound_times_before": ".1f"}
        note = "The target: a share of at most 1."
        show(f"10 s of solve, beside 60 s at {FIRST_RELEASE}", rows, formats, note)
