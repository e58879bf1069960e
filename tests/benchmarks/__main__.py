"""`make benchmark`: every ratio is measured within this one run."""

import importlib
import os
import platform
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

PARTS = (
    "swarms",
    "discrete_colony",
    "objectives",
    "scaling",
    "solver",
    "days",
    "deadlines",
    "dispatch",
    "disturbances",
    "fleet",
    "stock",
    "rules",
    "replanning",
    "tables",
    "commands",
    "cold_start",
    "release",
)


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"no benchmark is called {', '.join(unknown)}; there are {', '.join(PARTS)}")
    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    for part in sys.argv[1:] or PARTS:
        importlib.import_module(f"tests.benchmarks.{part}").main()
