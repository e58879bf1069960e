"""More cores, larger problems, and whole commands."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from etvsched.algorithms import COLONIES
from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm_settings import SwarmSettings
from tests.benchmarks.measure import command, show
from tests.support import PAPER, PUBLISHED, paper_scenario, random_day, to_problem
from tests.swarm.running import search, warm_up

TIMES_TEN = {
    "rastrigin, D = 80 to 800": lambda: [
        BenchmarkFunction.create("rastrigin", d) for d in (80, 800)
    ],
    "rosenbrock, D = 80 to 800": lambda: [
        BenchmarkFunction.create("rosenbrock", d) for d in (80, 800)
    ],
    "60 to 600 tasks": lambda: [
        SequenceKeys(to_problem(scenario))
        for scenario in (paper_scenario(**PUBLISHED), random_day(600, 1, **PUBLISHED))
    ],
}


def nanoseconds(objective, algorithm, seed, threads=1):
    warm_up(objective, algorithm)
    iterations = 1500 if algorithm == "abc" or len(objective.bounds[0]) <= 100 else 300
    found = search(objective, algorithm, SwarmSettings(iterations=iterations), seed, threads)
    return 1e9 * found.seconds / found.evaluations


def growth():
    rows = []
    for name, build in TIMES_TEN.items():
        small, large = build()
        row = {"problem": name}
        for algorithm in COLONIES:
            row[algorithm] = median(
                nanoseconds(large, algorithm, seed) / nanoseconds(small, algorithm, seed)
                for seed in range(5)
            )
        rows.append(row)
    title = "The cost of one evaluation at ten times the size; the target is at most 3"
    show(title, rows, dict.fromkeys(COLONIES, ".2f"))


def cores(folder):
    function = BenchmarkFunction.create("rastrigin", 100)
    shared, apart = [], []
    with ThreadPoolExecutor(2) as pool:
        for seed in range(21):
            alone = nanoseconds(function, "pfdabc", seed)
            shared.append(alone / nanoseconds(function, "pfdabc", seed, threads=2))
            apart.append(
                2 * alone / max(pool.map(partial(nanoseconds, function, "pfdabc"), [seed] * 2))
            )
    batch = "run", PAPER, "--runs", 40, "--threads", 1, "--fresh", "--no-plots", "--out", folder
    command(*batch, "--runs", 1)  # compiles
    one, two = (command(*batch, "--workers", workers)[0] for workers in (1, 2))
    rows = [
        {"work": "one pfdabc trial on two threads", "speed_up": median(shared), "target": 1.5},
        {"work": "two trials side by side, which is the ceiling", "speed_up": median(apart)},
        {"work": "a command of 200 trials on two workers", "speed_up": one / two, "target": 1.7},
    ]
    show("Two cores against one", rows, {"speed_up": ".2f", "target": "g"})


def commands(folder):
    cold = {**os.environ, "NUMBA_CACHE_DIR": f"{folder}/kernels"}
    abc = "bench", "cec", "--dim", 80, "--functions", "step", "--algorithms", "abc", "--runs", 1
    rows = []
    for name, args in {
        "run configs/paper.yaml": ("run", PAPER),
        "bench cec --dim 80": ("bench", "cec", "--dim", 80),
    }.items():
        args = *args, "--fresh", "--out", f"{folder}/out"
        first, warm = (command(*args, "--iterations", 1, env=cold)[0] for _ in range(2))
        seconds, memory, _ = command(*args, env=cold)
        rows.append({"command": name, "seconds": seconds, "compiling": first - warm, "MB": memory})
    for iterations in 20_000, 2_000_000:
        args = *abc, "--iterations", iterations, "--out", f"{folder}/out"
        seconds, memory, _ = command(*args, env=cold)
        rows.append(
            {"command": f"abc, {iterations:,} iterations", "seconds": seconds, "MB": memory}
        )
    formats = {"seconds": ".1f", "compiling": ".1f", "MB": ".0f"}
    show("Whole commands", rows, formats, "Compiling happens once. MB is the largest process.")


def main():
    growth()
    with tempfile.TemporaryDirectory() as folder:
        cores(f"{folder}/cores")
        commands(folder)
