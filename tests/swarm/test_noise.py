"""`minimize` on objectives that draw random numbers."""

import random
import sys
import time
from types import SimpleNamespace

import numba
import numpy as np
import pytest

import etvsched

BOX = [(-1, 1)] * 2


def costs(f, algorithm="abc", **options):
    return [
        etvsched.minimize(f, BOX, algorithm, s, evaluations=300, **options).cost for s in (1, 1, 2)
    ]


@pytest.mark.parametrize("algorithm", ["abc", "pso", "jso"])
@pytest.mark.parametrize("draw", [random.random, np.random.rand])
def test_the_seed_fixes_the_noise_and_the_callers_generators_are_put_back(algorithm, draw):
    before = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    first, again, other = costs(lambda x: draw(), algorithm)
    assert first == again != other
    assert before == (
        random.getstate(),
        np.random.get_state()[1].tolist(),
        np.random.get_state()[2],
    )


def test_torchs_global_generator_is_seeded_and_put_back(monkeypatch):
    rng = random.Random(5)
    torch = SimpleNamespace(
        manual_seed=rng.seed, get_rng_state=rng.getstate, set_rng_state=rng.setstate
    )
    monkeypatch.setitem(sys.modules, "torch", torch)
    first, again, other = costs(lambda x: rng.random())
    assert first == again != other and rng.random() == random.Random(5).random()


def test_threads_do_not_change_a_compiled_objectives_noise():
    noisy = numba.njit(lambda x: np.random.rand())
    first, again, other = costs(noisy, "pfdabc", threads=2)
    assert costs(noisy, "pfdabc")[0] == first == again != other


def test_a_costly_noisy_objective_stays_in_one_process():
    def on(threads):
        rng = np.random.default_rng(0)

        def noisy(x):
            time.sleep(1e-3)
            return rng.random()

        return etvsched.minimize(
            noisy, BOX, "pfdabc", threads=threads, swarm_size=8, evaluations=150
        )

    assert on(2).curve == on(1).curve
