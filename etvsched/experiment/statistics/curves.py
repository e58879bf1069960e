"""The convergence curves of many runs as one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.experiment.store.record import Record


class Curve(NamedTuple):
    """Statistics over the runs of the best cost so far. Each array has one entry a sample."""

    iteration: Ints
    evaluations: Floats  # the mean
    mean: Floats
    median: Floats
    min: Floats
    max: Floats


def combine_curves(records: Sequence[Record]) -> Curve:
    """The curve of these runs. A run that ended at an earlier iteration keeps its result."""
    ends = [record.search.curve[-1, 0] for record in records]
    sampled = np.concatenate([record.search.curve[:-1, 0] for record in records])
    iterations = np.unique(np.r_[sampled, max(ends)])
    points = np.array(
        [
            r.search.curve[np.searchsorted(r.search.curve[:, 0], iterations, "right") - 1]
            for r in records
        ]
    )
    evaluations, costs = points[:, :, 1], np.sort(points[:, :, 2], axis=0)
    runs = len(records)
    with np.errstate(invalid="ignore"):  # divided first, so that no sum overflows
        mean = np.clip((costs / runs).sum(axis=0), costs[0], costs[-1])
        median = costs[(runs - 1) // 2] / 2 + costs[runs // 2] / 2
    return Curve(
        iterations.astype(int), evaluations.mean(axis=0), mean, median, costs[0], costs[-1]
    )
