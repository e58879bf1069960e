"""Seeds the random number generators that a user's code draws from, so that a seed repeats."""

import ctypes
import pickle
import random
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from etvsched.algorithms import EXTERNAL_SEED_BITS
from etvsched.swarm.external.reachable import reachable

# The objects behind `random.random` and `numpy.random.rand`, by the names that import them.
SHARED = {"random:_inst": random._inst, "numpy.random.mtrand:_rand": np.random.mtrand._rand}

# By module: the functions that seed its global generator, read its state, and set it.
_RESTORABLE = {
    "random": ("seed", "getstate", "setstate"),
    "numpy.random": ("seed", "get_state", "set_state"),
    "torch": ("manual_seed", "get_rng_state", "set_rng_state"),
}
# These cannot be put back as they were, so they are seeded only in a process of the trial's own.
_SEED_ONLY = {
    "tensorflow": "random.set_seed",
    "cupy": "random.seed",
    "pygmo": "set_global_rng_seed",
}
_GENERATORS = random.Random, np.random.Generator, np.random.BitGenerator, np.random.RandomState

_ONE_AT_A_TIME = threading.RLock()  # threads share the global generators


class _GlobalGenerator(NamedTuple):
    seed: Callable[[int], object]
    get_state: Callable[[], Any]
    set_state: Callable[[Any], object]


@contextmanager
def seeded_globals(seed: int, wait: bool = True) -> Iterator[None]:
    """Seed the global generators for the block, and restore them after it.

    If another thread is in such a block, wait for it, or else leave them alone.
    """
    if not _ONE_AT_A_TIME.acquire(wait):
        yield
        return
    saved = []
    try:
        for generator in _global_generators():
            saved.append((generator, generator.get_state()))
            generator.seed(seed % 2**EXTERNAL_SEED_BITS)
        yield
    finally:
        for generator, state in saved:
            generator.set_state(state)
        _ONE_AT_A_TIME.release()


def reseed_for_good(functions: Iterable[Any], seed: int) -> None:
    """Give each generator that the functions hold its own stream of this seed. Nothing is restored.

    Every trial's process starts with a copy of them, and would else draw the same numbers.
    """
    own = {id(each): each for function in functions for each in _own_generators(function)}
    streams = np.random.SeedSequence(seed).spawn(len(own))
    for generator, stream in zip(own.values(), streams, strict=True):
        if isinstance(generator, np.random.Generator):
            generator = generator.bit_generator
        if isinstance(generator, np.random.BitGenerator):
            type(generator).__init__(generator, stream)  # so that what it spawns follows too
        else:
            set_seed = getattr(generator, "manual_seed", None) or generator.seed
            set_seed(int(stream.generate_state(1)[0]))
    seed %= 2**EXTERNAL_SEED_BITS
    for name in _SEED_ONLY.keys() & sys.modules.keys():
        with suppress(Exception):  # such as a library that finds no graphics card
            attrgetter(_SEED_ONLY[name])(sys.modules[name])(seed)
    if sys.platform != "win32":
        ctypes.CDLL(None).srand(seed)


def generator_states(function: Any) -> list[bytes]:
    """The states of all generators within the function's reach. A draw changes one of them."""
    states = [generator.get_state() for generator in _global_generators()]
    states += [getattr(each, "get_state", lambda e=each: e)() for each in _own_generators(function)]
    return [pickle.dumps(getattr(state, "tolist", lambda s=state: s)()) for state in states]


def is_generator(thing: Any) -> bool:
    """Whether this is a seedable generator of Python's, of numpy's, or like torch's."""
    kind = type(thing)
    if issubclass(kind, random.SystemRandom):
        return False
    return issubclass(kind, _GENERATORS) or hasattr(kind, "manual_seed")


def _own_generators(function: Any) -> list[Any]:
    found = filter(is_generator, reachable(function, is_leaf=is_generator))
    return [each for each in found if all(each is not shared for shared in SHARED.values())]


def _global_generators() -> Iterator[_GlobalGenerator]:
    for name, functions in _RESTORABLE.items():
        with suppress(AttributeError):  # it is not loaded
            yield _GlobalGenerator(*attrgetter(*functions)(sys.modules.get(name)))
    if helpers := sys.modules.get("numba._helperlib"):  # compiled code has two of its own
        calls = helpers.rnd_seed, helpers.rnd_get_state, helpers.rnd_set_state
        for state in helpers.rnd_get_py_state_ptr(), helpers.rnd_get_np_state_ptr():
            yield _GlobalGenerator(*(partial(call, state) for call in calls))
