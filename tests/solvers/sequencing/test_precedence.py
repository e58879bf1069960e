from dataclasses import replace

import numpy as np

from etvsched.compiled.kernels import kernel
from etvsched.solvers.precedence import legalise, links_of
from tests.support import random_day, to_problem


@kernel
def compiled_legalise(links, order, scratch):
    legalise(links, order, scratch)


def earliest_ready_first(pairs, order):
    left, done = list(order), []
    while left:
        done.append(next(j for j in left if all(a in done for a, b in pairs if b == j)))
        left.remove(done[-1])
    return done


def test_legalise_takes_the_earliest_ready_job():
    rng = np.random.default_rng(0)
    base = to_problem(random_day(25, seed=0))
    for count in range(0, 120, 3):
        names = rng.permutation(25)
        pairs = [names[np.sort(rng.choice(25, 2, replace=False))] for _ in range(count)]
        problem = replace(base, precedence=np.array(pairs, np.int64).reshape(-1, 2))
        order = rng.permutation(25)
        expected = earliest_ready_first(problem.precedence.tolist(), order.tolist())
        for _ in range(2):
            compiled_legalise(links_of(problem), order, np.empty(75, np.int64))
            assert order.tolist() == expected


def test_links_leave_out_implied_and_repeated_pairs():
    pairs = np.array([[2, 0], [0, 1], [2, 1], [0, 1]])
    links = links_of(replace(to_problem(random_day(3, seed=0)), precedence=pairs))
    assert (links.first_after.tolist(), links.after.tolist()) == ([0, 1, 1, 2], [1, 0])
    assert (links.first_before.tolist(), links.before.tolist()) == ([0, 1, 2, 2], [2, 0])
