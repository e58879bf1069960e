from itertools import combinations_with_replacement

import numpy as np
import pytest

from etvsched.solvers.discrete_colony.moves import (
    ENTRY,
    MOVES_AT_ONCE,
    draw_moves,
    move_at,
    move_buffer,
    write_exchanged,
)


def moves_for(size, count):
    drawn = move_buffer()
    for evaluation in range(0, count, MOVES_AT_ONCE):
        with np.errstate(over="ignore"):  # the hash wraps around
            draw_moves(np.uint64(7), evaluation, MOVES_AT_ONCE, size, drawn)
        yield from (tuple(map(int, move_at(drawn, m))) for m in range(MOVES_AT_ONCE))


@pytest.mark.parametrize("size", [2, 3, 6])
def test_the_moves_are_all_adjacent_segments_and_all_short_ones(size):
    expected = {
        (a, b, c, d)
        for a, b, c, d in combinations_with_replacement(range(1, size + 2), 4)
        if a < b and c < d and (b == c or max(b - a, d - c) <= 3)
    }
    assert set(moves_for(size, 3000)) == expected


def test_moves_stay_within_the_longest_tour():
    assert all(1 <= a < b <= c < d <= 10_008 for a, b, c, d in moves_for(10_007, 1000))


@pytest.mark.parametrize(
    ("move", "expected"),
    [((1, 3, 3, 6), [9, 2, 3, 4, 0, 1, 5, 9]), ((2, 3, 5, 7), [9, 0, 4, 5, 2, 3, 1, 9])],
)
def test_an_exchange_worked_by_hand(move, expected):
    tour = np.array([9, 0, 1, 2, 3, 4, 5, 9], ENTRY)
    moved = tour.copy()
    write_exchanged(move, tour, moved)
    assert moved.tolist() == expected
