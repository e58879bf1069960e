"""PfdABC on a Python objective, on two cores against one."""

import math
import sys
import time
from statistics import median

import numpy as np

import etvsched
from tests.benchmarks.measure import show, timed

DIM, TURNS = 10, 5
FORMATS = {"microseconds_a_call": ",.0f", "evaluations": ",d", "speed_up": ".2f", "target": "g"}


def objective(rounds):
    """Plain Python, which holds the GIL throughout."""

    def f(x):
        for step in range(rounds):
            math.sin(step)
        return sum(value * value for value in x.tolist())

    return f


def rounds_for(seconds):
    started = time.perf_counter()
    objective(1_000_000)(np.zeros(DIM))
    return round(seconds * 1_000_000 / (time.perf_counter() - started))


def race(f, evaluations):
    def trial(threads):
        bounds = [(-5, 5)] * DIM
        return etvsched.minimize(f, bounds, "pfdabc", threads=threads, evaluations=evaluations)

    turns = [(timed(trial, 1), timed(trial, 2)) for _ in range(TURNS)]
    if any(one.curve != two.curve for (_, one), (_, two) in turns):
        sys.exit("two cores gave another result than one")
    return {
        "microseconds_a_call": 1e6 * median(one for (one, _), _ in turns) / evaluations,
        "evaluations": evaluations,
        "speed_up": median(one / two for (one, _), (two, _) in turns),
    }


def main():
    etvsched.minimize(sum, [(0, 1)], "pfdabc", evaluations=1)  # loads the kernel
    cases = [(0, 200_000, 1.0), (1e-4, 20_000, None), (5e-4, 6000, 1.6), (5e-3, 1100, None)]
    rows = [
        {**race(objective(rounds_for(seconds)), evaluations), "target": target}
        for seconds, evaluations, target in cases
    ]
    show(f"minimize(f, threads=2) against threads=1: pfdabc, D = {DIM}", rows, FORMATS)
