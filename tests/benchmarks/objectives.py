"""`minimize` on Python objectives: a cheap one beside pygmo, and PfdABC on two cores."""

import math
import sys
import time
from statistics import median

import numpy as np
import pygmo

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


CHEAP = {"x[0]": lambda x: x[0], "x @ x": lambda x: x @ x, "np.sum(x * x)": lambda x: np.sum(x * x)}


def overhead(name, dim):
    """CPU time for an evaluation of the same function, with 100 food sources and 100 iterations."""
    f = CHEAP[name]

    class Problem:
        def fitness(self, x):
            return [f(x)]

        def get_bounds(self):
            return [-5] * dim, [5] * dim

    def theirs():
        colony = pygmo.algorithm(pygmo.bee_colony(100, 100, 1))
        return colony.evolve(pygmo.population(Problem(), 100, seed=1)).problem.get_fevals()

    def ours():
        return etvsched.minimize(f, [(-5, 5)] * dim, iterations=100).evaluations

    def nanoseconds(run):
        started, evaluations = time.process_time(), run()
        return 1e9 * (time.process_time() - started) / evaluations

    turns = [(nanoseconds(ours), nanoseconds(theirs)) for _ in range(3 * TURNS)]
    return {
        "objective": name,
        "dim": dim,
        "ns_etvsched": median(own for own, _ in turns),
        "ns_pygmo": median(other for _, other in turns),
        "ratio": median(own / other for own, other in turns),
        "target": "< 1",
    }


def main():
    etvsched.minimize(sum, [(0, 1)], "pfdabc", evaluations=1)  # loads the kernel
    rows = [overhead(name, dim) for name in CHEAP for dim in (10, 80)]
    formats = {"ns_etvsched": ",.0f", "ns_pygmo": ",.0f", "ratio": ".2f"}
    show("An evaluation of a cheap Python objective: abc against pygmo's bee_colony", rows, formats)
    cases = [(0, 200_000, 1.0), (1e-4, 20_000, None), (5e-4, 6000, 1.6), (5e-3, 1100, None)]
    rows = [
        {**race(objective(rounds_for(seconds)), evaluations), "target": target}
        for seconds, evaluations, target in cases
    ]
    show(f"minimize(f, threads=2) against threads=1: pfdabc, D = {DIM}", rows, FORMATS)
