"""A uniformly random orthogonal matrix, with the same digits on every processor.

It is the Q of a Gaussian matrix. LAPACK's QR would round by the processor's kind, so this is the
modified Gram–Schmidt process, with every sum in a fixed order.
"""

import math

import numpy as np

from etvsched.arrays import Floats
from etvsched.compiled.kernels import kernel

_PANEL = 64  # columns that are worked on together, and stay in the cache meanwhile


def random_rotation(rng: np.random.Generator, dim: int) -> Floats:
    matrix, columns = rng.standard_normal((dim, dim)), np.empty((dim, dim))
    for _ in range(2):  # the second pass clears what rounding left in the first
        for first in range(0, dim, _PANEL):
            panel = matrix[:, first : first + _PANEL].copy()
            _orthonormalise(panel, first, columns, np.empty(panel.shape[1]))
        matrix[...] = columns.T
    return matrix


@kernel
def _orthonormalise(panel: Floats, first: int, columns: Floats, overlaps: Floats) -> None:
    """Turn the panel into `columns[first:]`, each at right angles to all before it."""
    dim, width = panel.shape
    for j in range(first + width):
        q = columns[j]
        if j >= first:
            square = 0.0
            for i in range(dim):
                square += panel[i, j - first] * panel[i, j - first]
            for i in range(dim):
                q[i] = panel[i, j - first] / math.sqrt(square)
        for c in range(width):
            overlaps[c] = 0.0
        for i in range(dim):
            for c in range(width):
                overlaps[c] += q[i] * panel[i, c]
        for i in range(dim):
            for c in range(width):
                panel[i, c] -= q[i] * overlaps[c]
