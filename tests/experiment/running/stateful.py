"""Users' modules that keep state or draw from generators of their own, for the pool and dask."""

from pathlib import Path

HELPERS = """\
import numpy as np
rng, calls = np.random.default_rng(), []
"""
MINE = """\
import ctypes, functools, random
from random import random as python_draw
import numpy as np
import helpers

class TorchLike:
    state = 0
    def manual_seed(self, seed): self.state = seed
    def draw(self): return self.state / 2**32

class Holder:
    __slots__ = ("legacy",)
    def __init__(self): self.legacy = np.random.RandomState(7)
    def __call__(self, cost, low, *_): cost(low + self.legacy.rand())

class Counting:
    def __call__(self, cost, low, *_):
        Counting.calls = getattr(Counting, "calls", 0) + 1
        cost([low] * Counting.calls)

def closure(calls):
    return lambda cost, low, *_: cost([low] * len(calls.append(1) or calls))

pythons, torch_like, total = {"rng": [random.Random()]}, TorchLike(), 0
in_slots, in_class, in_closure = Holder(), Counting(), closure([])

def of_helper(cost, low, *_): cost(low + helpers.rng.random())
def spawned(cost, low, *_): cost(low + helpers.rng.spawn(1)[0].random())
def in_default(cost, low, *_, rng=np.random.default_rng(42)): cost(low + rng.random())
def in_dict(cost, low, *_): cost(low + pythons["rng"][0].random())
def like_torch(cost, low, *_): cost(low + torch_like.draw())
def imported(cost, low, *_): cost(low + python_draw())
def of_c(cost, low, *_): cost(low + ctypes.CDLL(None).rand() / 2**31)

def in_helper(cost, low, *_): cost([low] * len(helpers.calls.append(1) or helpers.calls))
def in_library(cost, low, *_):
    functools.calls = getattr(functools, "calls", 0) + 1
    cost([low] * functools.calls)
def in_global(cost, low, *_):
    global total
    total += 1
    cost([low] * total)

def noisy(x):
    global total
    total += 1
    return total + np.random.rand() + helpers.rng.random()
"""
DRAWING = "of_helper", "spawned", "in_default", "in_dict", "in_slots", "like_torch", "imported"
COUNTING = "in_class", "in_closure", "in_helper", "in_library", "in_global"
BENCH = "bench", "cec", "--dim", 1, "--no-plots", "--evaluations", 20


def write_modules(folder="."):
    Path(folder, "helpers.py").write_text(HELPERS)
    Path(folder, "mine.py").write_text(MINE)


def algorithms(*names):
    return "--algorithms", ",".join(f"mine:{name}" for name in names)
