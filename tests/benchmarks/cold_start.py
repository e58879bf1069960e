"""A first `solve`, with no cached kernels, and the same again, in turns with the second release."""

from tests.benchmarks.commands import compare, show_times
from tests.benchmarks.stock import WEEK
from tests.benchmarks.versions import SECOND_RELEASE, both_versions

ROUNDS = 5
CONFIGS = {"fleet.yaml": "configs/fleet.yaml", "shift.yaml": "configs/shift.yaml"}


def main():
    week = {"the week": WEEK / "config.yaml"} if WEEK.is_dir() else {}
    if not week:
        print(f"The week is skipped: {WEEK} is missing.")
    rows = []
    with both_versions(SECOND_RELEASE) as versions:
        for name, config in (CONFIGS | week).items():
            command = "solve", config, "--time-limit", 1
            rows.append(compare(versions, f"{name}, cold", command, ROUNDS, cold=True))
            rows.append(compare(versions, f"{name}, warm", command, ROUNDS))
    note = f"Medians of {ROUNDS} rounds. The targets: a share of at most 0.7 cold, and 1 warm."
    show_times("solve --time-limit 1", rows, note)
