"""1,000 disturbed runs of a day of 300 tasks: their cost, their use of two cores, their folder."""

import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.measure import command, show
from tests.benchmarks.versions import SECOND_RELEASE, both_versions, in_turns
from tests.support import ROOT

RUNS, ROUNDS = 1000, 3
DISTURBANCES = (
    "disturbances={handling: 0.3, arrival_delay: 2 min, breakdowns: {every: 8 h, repair: 15 min}}"
)
# Each prints the CPU seconds of one trial, as a worker runs it.
TIMING = """
case.run(Trial("", {policy!r}, 1))
started = time.process_time()
for run in range(2, 42):
    case.run(Trial("", {policy!r}, run))
print((time.process_time() - started) / 40)
"""
IMPORTS = """
import dataclasses, pathlib, time
from etvsched.experiment.store.record import Trial
from etvsched.inputs.config import load_config
"""
THEN = """
from etvsched.experiment.planning.plan import plan_sequencing
config = load_config(pathlib.Path("configs/shift.yaml"), {settings!r})
(case,) = plan_sequencing("simulate", config, ["fifo"], 0, 0.0).cases
"""
NOW = """
from etvsched.experiment.batches.simulation import simulation_batch
config = load_config(pathlib.Path("configs/shift.yaml"), {settings!r})
(case,) = simulation_batch(config, ["fifo"], 0, 0.0).cases
case = dataclasses.replace(case, plan=case.run(Trial("", "nearest", 1)).route)
"""
TERMINALS = {
    "one ETV": [],
    "clearing": ["terminal.clearing_time=60"],
    "an outage": ['outages=[{gate: C3, from: "10:00", to: "11:30"}]'],
    "two ETVs": ["fleet={size: 2, clearance: 7.5, overrun: 7.5}"],
}


def cost_row(versions, terminal, policy):
    def seconds(version):
        if version is versions[0]:
            setup = THEN.format(settings=[s for s in TERMINALS[terminal] if s.startswith("fleet")])
            return float(version.python(IMPORTS + setup + TIMING.format(policy="fifo")))
        setup = NOW.format(settings=[DISTURBANCES, *TERMINALS[terminal]])
        return float(version.python(IMPORTS + setup + TIMING.format(policy=policy)))

    then, now = map(median, in_turns(versions, ROUNDS, seconds))
    times = {"then": 1e3 * then, "now": 1e3 * now, "ratio": now / then}
    return {"terminal": terminal, "policy": policy, **times}


def worker_rows():
    with tempfile.TemporaryDirectory() as scratch:
        shift, plan = ROOT / "configs/shift.yaml", Path(scratch, "plan")
        command("solve", shift, "--time-limit", 2, "--out", plan)
        flags = "--set", DISTURBANCES, "--policies", "fifo,plan", "--route", plan / "schedule.csv"
        rows = []
        for workers in 1, 2:
            out = Path(scratch, str(workers))
            seconds, *_ = command(
                "simulate", shift, *flags, "--runs", RUNS, "--workers", workers, "--out", out
            )
            size = sum(path.stat().st_size for path in out.iterdir()) / 1e6
            rows.append({"workers": workers, "seconds": seconds, "folder MB": size})
    return [row | {"speed-up": rows[0]["seconds"] / row["seconds"]} for row in rows]


def main():
    with both_versions(SECOND_RELEASE) as versions:
        rows = [cost_row(versions, "one ETV", "plan")]
        rows += [cost_row(versions, terminal, "fifo") for terminal in TERMINALS]
    note = f"Then: fifo at {SECOND_RELEASE}, with as many ETVs and no rules. Target: a ratio of 2."
    show("One disturbed run, with its check (ms of CPU)", rows, ".2f", note)
    note = "Targets: a speed-up of 1.6, and under 50 MB."
    show(f"{RUNS:,} runs each of fifo and plan, as a whole command", worker_rows(), ".2f", note)
