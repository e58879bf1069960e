"""Whole commands, as a user waits for them, in turns with the first release."""

from statistics import median

from tests.benchmarks.measure import show
from tests.benchmarks.versions import FIRST_RELEASE, both_versions, in_turns

# The command, whether the cache of kernels starts empty, the rounds, and the share to stay within.
CASES = [
    ("score configs/xinzheng.yaml", True, 1, None),
    ("score configs/xinzheng.yaml", False, 7, 0.35),
    ("solve configs/xinzheng.yaml", True, 2, 0.5),
    ("solve configs/xinzheng.yaml", False, 7, 0.7),
    ("run configs/paper.yaml", True, 2, 0.65),
    ("run configs/paper.yaml", False, 3, 0.75),
]


def compare(versions, command, cold, rounds, target):
    def seconds(version):
        return version.run(*command.split(), cold=cold)[0]

    then, now = map(median, in_turns(versions, rounds, seconds))
    return {
        "command": command,
        "cache": "cold" if cold else "warm",
        "rounds": rounds,
        f"{FIRST_RELEASE}_seconds": then,
        "seconds": now,
        "share": now / then,
        "target": target,
    }


def main():
    with both_versions() as versions:
        rows = [compare(versions, *case) for case in CASES]  # a cold case warms the next
    formats = dict.fromkeys([f"{FIRST_RELEASE}_seconds", "seconds", "share", "target"], ".2f")
    show("Whole commands", rows, formats, "Medians. Cold: NUMBA_CACHE_DIR is empty.")
