"""The algorithms in plain Python, pricing every point from scratch.

They share nothing with the kernels but the numbering of the random draws.
"""

import math
from bisect import bisect_left
from itertools import accumulate

import numpy as np

PLACE, MOVE, COORDINATE, MOVE_COUNT, ONLOOKER = range(5)
WORD = 2**64

FORMULAS = {
    "bent_cigar": lambda x: x[0] ** 2 + 1e6 * sum(v**2 for v in x[1:]),
    "different_powers": lambda x: sum(abs(v) ** (i + 1) for i, v in enumerate(x, 1)),
    "rosenbrock": lambda x: sum(
        100 * (x[i] ** 2 - x[i + 1]) ** 2 + (x[i] - 1) ** 2 for i in range(len(x) - 1)
    ),
    "rastrigin": lambda x: sum(v**2 - 10 * math.cos(2 * math.pi * v) + 10 for v in x),
    "step": lambda x: sum((v + 0.5) ** 2 for v in x),
    "expanded_schaffer": lambda x: sum(schaffer(x[i - 1], x[i]) for i in range(len(x))),
}


def schaffer(x, y):
    return 0.5 + (math.sin(math.hypot(x, y)) ** 2 - 0.5) / (1 + 0.001 * (x * x + y * y)) ** 2


class BudgetSpentError(Exception):
    pass


class Trial:
    """Counts evaluations and keeps the best point. `legal` and `repair` serve precedence."""

    def __init__(self, f, low, high, dim, settings, seed, noise=0.0, legal=None, repair=None):
        self.f, self.low, self.high, self.dim, self.settings = f, low, high, dim, settings
        self.noise, self.legal, self.repair = noise, legal or (lambda _: True), repair or list
        self.keys = np.random.SeedSequence(seed).generate_state(5, np.uint64).tolist()
        self.evaluations, self.best_cost, self.best_x, self.scouts = 0, math.inf, None, 0

    def run(self, algorithm):
        try:
            self.swarm() if algorithm == "pso" else self.colony(algorithm)
        except BudgetSpentError:
            return self
        return self

    def bits(self, stream, number):
        """SplitMix64."""
        z = (self.keys[stream] + number * 0x9E3779B97F4A7C15) % WORD
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % WORD
        z = (z ^ z >> 27) * 0x94D049BB133111EB % WORD
        return z ^ z >> 31

    def unit(self, stream, number):
        return (self.bits(stream, number) >> 11) / 2**53

    def below(self, stream, number, bound):
        return self.bits(stream, number) % 2**32 * bound >> 32

    def clamp(self, value):
        return min(max(value, self.low), self.high)

    def iterations(self):
        return range(1, 10**9 if self.settings.evaluations else self.settings.iterations + 1)

    def evaluate(self, x, allowed=True):
        if self.evaluations == self.settings.evaluations:
            raise BudgetSpentError
        self.evaluations += 1
        cost = self.f(x) if allowed else math.inf
        if cost < self.best_cost - self.noise:
            self.best_cost, self.best_x = cost, list(x)
        return cost

    def random_point(self):
        numbers = range(self.evaluations * self.dim, (self.evaluations + 1) * self.dim)
        return [self.low + self.unit(PLACE, n) * (self.high - self.low) for n in numbers]

    def colony(self, algorithm):
        count, dim = self.settings.swarm_size // 2, self.dim
        sources, costs, trials = [None] * count, [None] * count, [0] * count
        deck, published = list(range(dim)), self.settings.rules == "published"

        def scout(i):
            sources[i], trials[i] = self.repair(self.random_point()), 0
            costs[i] = self.evaluate(sources[i])

        def one_coordinate():
            yield self.below(COORDINATE, self.evaluations, dim)

        def distinct_coordinates(moves):
            for done in range(moves):
                pick = done + self.below(COORDINATE, self.evaluations, dim - done)
                deck[done], deck[pick] = deck[pick], deck[done]
                yield deck[done]

        def partner_and_phi(i):
            others = [j for j in range(count) if j != i]
            j = others[self.below(MOVE, self.evaluations, count - 1)]
            return j, ((self.bits(MOVE, self.evaluations) >> 32) / 2**31 + 1) % 2 - 1

        def neighbour(i, k, partner, phi):
            x = list(sources[i])
            x[k] = self.clamp(x[k] + phi * (x[k] - partner[k]))
            return x, self.evaluate(x, self.legal(x))

        def keep_if_better(i, x, cost):
            if cost < costs[i] - self.noise:
                sources[i], costs[i], trials[i] = x, cost, 0
            elif self.settings.accept_ties and cost <= costs[i] + self.noise:
                sources[i] = x

        def visit(i, coordinates, partners):
            trials[i] += 1
            for k in coordinates:
                j, phi = partner_and_phi(i)
                keep_if_better(i, *neighbour(i, k, partners[j], phi))

        def visit_keeping_the_best(i, partners):
            trials[i] += 1
            j, phi = partner_and_phi(i)
            tried = [neighbour(i, k, partners[j], phi) for k in range(dim)]
            lowest = min(cost for _, cost in tried)
            keep_if_better(i, *next(each for each in tried if each[1] <= lowest + self.noise))

        def phase(visited, some=None):
            partners = list(sources) if algorithm == "pfdabc" else sources
            for i in sorted(visited) if algorithm == "pfdabc" else visited:
                if algorithm == "pfdabc" and published:
                    visit_keeping_the_best(i, partners)
                elif algorithm in ("fdabc", "pfdabc"):
                    visit(i, range(dim), partners)
                elif some:
                    visit(i, (range if published else distinct_coordinates)(some[i]), partners)
                else:
                    visit(i, one_coordinate(), partners)

        def onlookers(first):
            fitness = [1 / (1 + f) if f >= 0 else 1 + abs(f) for f in costs]
            rands = [self.unit(ONLOOKER, first + bee) for bee in range(count)]
            if published:
                return [i for i in range(count) if rands[i] < fitness[i] / sum(fitness)]
            wheel = list(accumulate(fitness))
            return [bisect_left(wheel, (1 - rand) * wheel[-1]) for rand in rands]

        for i in range(count):
            scout(i)
        for iteration in self.iterations():
            first = iteration * count
            some = [1 + self.below(MOVE_COUNT, first + i, dim) for i in range(count)]
            phase(range(count), some if algorithm == "rmdabc" else None)
            phase(onlookers(first))
            if max(trials) > self.settings.limit:
                self.scouts += 1
                scout(trials.index(max(trials)))

    def swarm(self):
        settings, particles = self.settings, []
        for _ in range(settings.swarm_size):
            x = self.random_point()
            particles.append({"x": x, "v": [0.0] * self.dim, "own": (self.evaluate(x), list(x))})
        for _ in self.iterations():
            best = self.best_x
            for particle in particles:
                x, v, (own_cost, own) = particle.values()
                for k in range(self.dim):
                    bits = self.bits(MOVE, self.evaluations * self.dim + k)
                    r1, r2 = (bits >> 32) / 2**32, bits % 2**32 / 2**32
                    pull = settings.cognitive * r1 * (own[k] - x[k])
                    pull += settings.social * r2 * (best[k] - x[k])
                    width = self.high - self.low
                    v[k] = min(max(settings.inertia * v[k] + pull, -width), width)
                    x[k] = self.clamp(x[k] + v[k])
                cost = self.evaluate(x)
                tie = settings.accept_ties and cost <= own_cost + self.noise
                if tie or cost < own_cost - self.noise:
                    particle["own"] = cost, list(x)
