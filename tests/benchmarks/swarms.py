"""The time of one evaluation on one core, beside pygmo, NiaPy and NumPy.

Every contender gets the same function, bounds, colony size and budget. Set-up is timed too.
"""

from dataclasses import replace
from functools import partial
from statistics import median

import numba
import numpy as np
import pygmo
from niapy.algorithms.basic import ArtificialBeeColonyAlgorithm
from niapy.task import Task

from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.random_keys.keys import SequenceKeys
from etvsched.swarm.functions import BenchmarkFunction
from etvsched.swarm.user_function import UserFunction
from etvsched.swarm_settings import SwarmSettings
from tests.benchmarks.measure import show, timed
from tests.support import PUBLISHED, paper_scenario, to_problem
from tests.swarm.running import search, warm_up

DIM, SOURCES, LIMIT, ITERATIONS = 80, 100, 100, 1500
BUDGET = SOURCES + 2 * SOURCES * ITERATIONS  # what the paper's ABC spends
SEEDS = range(1, 8)
FORMATS = {"ns_per_evaluation": ",.1f", "ratio": ".3g", "median_result": ".6g"}


@numba.njit
def rosenbrock(x):
    total = 0.0
    for i in range(len(x) - 1):
        total += 100 * (x[i] ** 2 - x[i + 1]) ** 2 + (x[i] - 1) ** 2
    return total


@numba.njit
def rastrigin(x):
    total = 10.0 * len(x)
    for value in x:
        total += value**2 - 10 * np.cos(2 * np.pi * value)
    return total


IN_NUMPY = {
    "rosenbrock": lambda x: (100 * (x[:-1] ** 2 - x[1:]) ** 2 + (x[:-1] - 1) ** 2).sum(),
    "rastrigin": lambda x: (x**2 - 10 * np.cos(2 * np.pi * x) + 10).sum(),
}


def ours(objective, algorithm):
    def run(seed):
        found = search(objective, algorithm, SwarmSettings(evaluations=BUDGET), seed)
        return found.evaluations, found.cost

    warm_up(objective, algorithm)
    return run


def with_pygmo(name, seed):
    population = pygmo.population(getattr(pygmo, name)(DIM), SOURCES, seed=seed)
    population = pygmo.algorithm(pygmo.bee_colony(ITERATIONS, LIMIT, seed)).evolve(population)
    return population.problem.get_fevals(), population.champion_f[0]


def with_niapy(name, low, high, seed):
    task = Task(name, DIM, low, high, max_evals=BUDGET)
    _, cost = ArtificialBeeColonyAlgorithm(2 * SOURCES, LIMIT, seed=seed).run(task)
    return task.evals, cost


def with_numpy(f, low, high, seed):
    """ABC as one would first write it."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (SOURCES, DIM))
    costs, trials = np.array([f(row) for row in x]), np.zeros(SOURCES)
    best, used = costs.min(), SOURCES
    while used < BUDGET:
        for onlookers in False, True:
            fitness = 1 / (1 + costs)
            bees = rng.choice(SOURCES, SOURCES, p=fitness / fitness.sum()) if onlookers else None
            others, ks = rng.integers(1, SOURCES, SOURCES), rng.integers(DIM, size=SOURCES)
            moves = zip(others, ks, rng.uniform(-1, 1, SOURCES), strict=True)
            for bee, (other, k, phi) in enumerate(moves):
                i = bees[bee] if onlookers else bee
                moved = x[i].copy()
                moved[k] += phi * (x[i, k] - x[(i + other) % SOURCES, k])
                moved[k] = min(max(moved[k], low), high)
                cost, trials[i] = f(moved), trials[i] + 1
                if cost < costs[i]:
                    x[i], costs[i], trials[i] = moved, cost, 0
        best, used, worst = min(best, costs.min()), used + 2 * SOURCES, trials.argmax()
        if trials[worst] > LIMIT:
            x[worst] = rng.uniform(low, high, DIM)
            costs[worst], trials[worst], used = f(x[worst]), 0, used + 1
    return used, best


def argsort_and_sum(matrix, seed):
    """Only the decoding and the sum, of random keys, with no algorithm around them."""
    rng, depot = np.random.default_rng(seed), len(matrix) - 1
    keys, best = rng.random((1000, depot)), np.inf
    for number in range(BUDGET):
        order = keys[number % len(keys)].argsort()
        best = min(best, matrix[depot, order[0]] + matrix[order[:-1], order[1:]].sum())
    return BUDGET, best


def race(title, contenders):
    """`contenders` maps a name to (run, target, seeds). The first is the yardstick."""
    times, results = {name: [] for name in contenders}, {name: [] for name in contenders}
    for seed in SEEDS:  # in turns, so that a busy moment on the machine hits all alike
        for name, (run, _, seeds) in contenders.items():
            if seed in seeds:
                seconds, (evaluations, cost) = timed(run, seed)
                times[name].append(1e9 * seconds / evaluations)
                results[name].append(float(cost))
    yardstick = median(next(iter(times.values())))
    rows = [
        {
            "contender": name,
            "ns_per_evaluation": median(times[name]),
            "ratio": yardstick / median(times[name]),
            "target": target,
            "median_result": median(results[name]),
        }
        for name, (_, target, _) in contenders.items()
    ]
    show(f"{title}, {BUDGET:,} evaluations", rows, FORMATS)


def main():
    for compiled, targets in (rosenbrock, (15, 50)), (rastrigin, (25, 200)):
        name = compiled.__name__
        low, high = (side[0] for side in pygmo.problem(getattr(pygmo, name)(DIM)).get_bounds())
        function = replace(BenchmarkFunction.create(name, DIM), low=low, high=high)
        black_box = UserFunction(compiled, [(low, high)] * DIM)
        contenders = {
            "pygmo bee_colony": (partial(with_pygmo, name), None, SEEDS),
            "NiaPy ABC": (partial(with_niapy, name, low, high), None, SEEDS[:1]),
            "NumPy ABC": (partial(with_numpy, IN_NUMPY[name], low, high), None, SEEDS[:1]),
            "etvsched abc": (ours(function, "abc"), targets[0], SEEDS),
            "etvsched fdabc": (ours(function, "fdabc"), targets[1], SEEDS),
            "etvsched abc, numba black box": (ours(black_box, "abc"), None, SEEDS),
        }
        race(f"{name}, D = {DIM}, in [{low:g}, {high:g}]", contenders)

    problem = to_problem(paper_scenario(**PUBLISHED))
    (kind, cost), keys = fold(problem), SequenceKeys(problem)
    matrix = cost[np.ix_(kind, kind)]
    contenders = {
        "NumPy argsort and sum": (partial(argsort_and_sum, matrix), None, SEEDS),
        "etvsched fdabc": (ours(keys, "fdabc"), 200, SEEDS),
        "etvsched pso": (ours(keys, "pso"), 5, SEEDS),
    }
    race("The paper's 60 tasks", contenders)
