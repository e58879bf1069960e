import numpy as np
import pytest

from etvsched.compiled.kernels import kernel
from etvsched.solvers.sort_mapping.sorting import JOB, sort, sorting_scratch


@kernel
def compiled_sort(x, order, scratch):
    sort(x, order, scratch)


@pytest.mark.parametrize("size", [1, 2, 20, 63, 64, 65, 300])
def test_the_order_is_that_of_a_stable_sort(size):
    rng, order, scratch = np.random.default_rng(size), np.zeros(size, JOB), sorting_scratch(size)
    for spread in np.geomspace(1e-17, 10, 100):  # from all equal, to mostly clamped to 0 or 1
        x = np.clip(rng.random() + spread * rng.standard_normal(size), 0, 1)
        compiled_sort(x, order, scratch)
        assert order.tolist() == np.argsort(x, kind="stable").tolist()
