"""The neighbourhood: exchange two segments of the sequences, or change one job's gate.

A segment may be empty, so an exchange also covers or-opt and relocation; between two ETVs it is a
cross-exchange. A move's new durations come from its transitions alone, in constant time. It is
written into the sequences only if it may still be accepted.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import helper, inline
from etvsched.compiled.streams import Bits, below, draw, unit
from etvsched.compiled.vectors import copy
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.fleet.transitions import apply_transition, best_transition, transition_time

DRAWS = 8  # random numbers set aside for one move
_LONG_SHARE = 0.1  # of the segments; these let two ETVs swap whole parts of their work
_SHORT = 3  # jobs in any other segment, at most


class Sequences(NamedTuple):
    """The sequences of a window, with the prefix sums that give any segment's duration."""

    modes: Ints  # (ETVs, room)
    summaries: Records  # (ETVs,)
    elapsed: Floats  # (ETVs, room) the time of the transitions from the source to each place


class Segment(NamedTuple):
    """The places begin .. end - 1 of one ETV's sequence."""

    etv: int
    begin: int
    end: int


@inline
def pick_segments(sequences: Sequences, key: Bits, counter: int) -> tuple[Segment, Segment]:
    """Two at random. They do not overlap, and in one sequence the first comes first."""
    etv = below(draw(key, counter), len(sequences.summaries))
    other = below(draw(key, counter + 1), len(sequences.summaries))
    jobs, others = sequences.summaries[etv]["length"] - 2, sequences.summaries[other]["length"] - 2
    begin = 1 + below(draw(key, counter + 2), jobs)
    bits = draw(key, counter + 3)
    if unit(bits) < _LONG_SHARE:
        # Between two ETVs, segments that run side by side leave the later times much the same.
        length = 1 + below(bits, jobs)
        other_begin = 1 + below(draw(key, counter + 4), others + 1)
        if other != etv:
            other_begin = min(max(begin - 2 + below(draw(key, counter + 4), 5), 1), others + 1)
        other_length = max(length - 1 + below(draw(key, counter + 5), 3), 0)
    else:
        length = 1 + below(bits, _SHORT)
        other_begin = 1 + below(draw(key, counter + 4), others + 1)
        other_length = below(draw(key, counter + 5), _SHORT + 1)
    one = Segment(etv, begin, min(begin + length, jobs + 1))
    two = Segment(other, other_begin, min(other_begin + other_length, others + 1))
    if etv != other:
        return one, two
    if two.begin < one.begin:
        one, two = two, one
    return Segment(etv, one.begin, min(one.end, two.begin)), two


@inline
def changes_nothing(one: Segment, two: Segment) -> bool:
    """Whether their exchange would leave the sequences as they are."""
    empties = (one.begin == one.end) + (two.begin == two.end)
    return empties == 2 or (empties == 1 and one.etv == two.etv and one.end == two.begin)


@inline
def exchanged(sequences: Sequences, own: Segment, other: Segment) -> tuple[Segment, ...]:
    """The sequence of `own` after the exchange, as five segments of which some are empty."""
    etv, length = own.etv, sequences.summaries[own.etv]["length"]
    start = Segment(etv, 0, own.begin)
    if other.etv == etv:
        between, rest = Segment(etv, own.end, other.begin), Segment(etv, other.end, length)
        return start, other, between, own, rest
    nothing = Segment(etv, 0, 0)
    return start, other, nothing, nothing, Segment(etv, own.end, length)


@inline
def duration_of(
    data: SearchData,
    memo: Records,
    sequences: Sequences,
    pieces: tuple[Segment, ...],
    keep_gates: bool,
) -> float:
    """Of the sequence that these segments would make.

    The jobs where they meet get the quickest gates, unless they are to keep their own.
    """
    etv, duration, last = pieces[0].etv, 0.0, -1
    for piece in pieces:
        if piece.begin < piece.end:
            modes, elapsed = sequences.modes[piece.etv], sequences.elapsed[piece.etv]
            if last >= 0 and keep_gates:
                duration += transition_time(data, last, modes[piece.begin])
            elif last >= 0:
                duration += best_transition(data, memo, etv, last, modes[piece.begin])["time"]
            duration += elapsed[piece.end - 1] - elapsed[piece.begin]
            last = modes[piece.end - 1]
    return duration


@inline
def concatenate(
    data: SearchData,
    memo: Records,
    source: Sequences,
    pieces: tuple[Segment, ...],
    keep_gates: bool,
    out: Sequences,
) -> bool:
    """Write that sequence into `out`. Returns whether its ETV can do every mode in it."""
    etv, length, duration, allowed = pieces[0].etv, 0, 0.0, True
    modes, elapsed = out.modes[etv], out.elapsed[etv]
    from_other_etv = range(0)
    for piece in pieces:
        if piece.begin == piece.end:
            continue
        copy(source.modes[piece.etv, piece.begin : piece.end], modes[length:])
        if length and keep_gates:
            duration += transition_time(data, modes[length - 1], modes[length])
        elif length:
            transition = best_transition(data, memo, etv, modes[length - 1], modes[length])
            apply_transition(data, modes, length, transition)
            duration += transition["time"]
        old, new = source.elapsed[piece.etv, piece.begin : piece.end], elapsed[length:]
        shift = duration - old[0]
        for place in range(len(old)):
            new[place] = old[place] + shift
        if piece.etv != etv:
            from_other_etv = range(length, length + len(old))
        length, duration = length + len(old), new[len(old) - 1]
    for place in from_other_etv:
        allowed &= bool(data.modes[modes[place]]["etvs"] >> etv & 1)
    out.summaries[etv]["length"] = length
    return allowed


@inline
def pick_gate(
    data: SearchData, sequences: Sequences, etv: int, place: int, bits: Bits
) -> tuple[int, float]:
    """A random mode for the job at `place`, and the sequence's duration with it.

    That is infinite if the mode is the present one, or one that the ETV cannot do.
    """
    before, old, after = sequences.modes[etv, place - 1 : place + 2]
    present = data.modes[old]
    first = min(present["first_in"], present["first_out"])
    new = first + below(bits, max(present["end_in"], present["end_out"]) - first)
    if new == old or not data.modes[new]["etvs"] >> etv & 1:
        return old, np.inf
    removed = sequences.elapsed[etv, place + 1] - sequences.elapsed[etv, place - 1]
    added = transition_time(data, before, new) + transition_time(data, new, after)
    return new, sequences.summaries[etv]["duration"] - removed + added


@inline
def change_gate(data: SearchData, sequences: Sequences, etv: int, place: int, mode: int) -> None:
    """Put another mode of the same job at `place`."""
    modes = sequences.modes[etv]
    elapsed = sequences.elapsed[etv, : sequences.summaries[etv]["length"]]
    modes[place] = mode
    elapsed[place] = elapsed[place - 1] + transition_time(data, modes[place - 1], mode)
    shift = elapsed[place] + transition_time(data, mode, modes[place + 1]) - elapsed[place + 1]
    later = elapsed[place + 1 :]
    for index in range(len(later)):
        later[index] += shift


@helper
def copy_sequence(source: Sequences, out: Sequences, etv: int) -> None:
    length, summary = source.summaries[etv]["length"], out.summaries[etv]
    copy(source.modes[etv, :length], out.modes[etv])
    copy(source.elapsed[etv, :length], out.elapsed[etv])
    summary["length"], summary["duration"] = length, source.summaries[etv]["duration"]


@helper
def sum_transitions(data: SearchData, sequences: Sequences, etv: int) -> None:
    """Work out one sequence's prefix sums and its duration from its modes."""
    modes, elapsed, duration = sequences.modes[etv], sequences.elapsed[etv], 0.0
    for place in range(1, sequences.summaries[etv]["length"]):
        duration += transition_time(data, modes[place - 1], modes[place])
        elapsed[place] = duration
    sequences.summaries[etv]["duration"] = duration
