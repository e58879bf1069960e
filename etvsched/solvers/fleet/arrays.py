"""The arrays that the fleet's kernels read and work on. All times are seconds.

An ETV's *sequence* is a row of modes: a source, the jobs that the search may move, and a sink.
Source and sink are sentinels, which tie the row to the rest of the day: copies of the job before
and the job after it, kept behind the real modes. A `cursor` counts a sequence's operations: 2i
loads its i-th mode, and 2i + 1 unloads it.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.solvers.penalties import Penalties
from etvsched.solvers.precedence import Links, links_of
from etvsched.solvers.problem import MODE, Kinematics, Problem
from etvsched.solvers.rule_arrays import RuleState

# A job's gate bears on just one of its two transitions: the one before it if it is loaded at the
# gate, else the one after it. That transition chooses the gate, and is charged the job's duration.
_SEARCH_MODE = np.dtype(
    [
        *MODE.descr,
        ("job", "i8"),
        ("release", "f8"),
        ("first_in", "i8"),  # the transition before it chooses among the modes first_in .. end_in-1
        ("end_in", "i8"),
        ("charge_in", "f8"),
        ("first_out", "i8"),  # the same for the transition after it
        ("end_out", "i8"),
        ("charge_out", "f8"),
        ("nowhere", "i8"),  # 1 for a sink with no job after it, which takes no travel to reach
    ]
)
# What is known of one sequence as a whole.
SUMMARY = np.dtype(
    [
        ("layer", "i8"),  # of the ETV's last operation before the window,
        ("column", "i8"),
        ("free", "f8"),  # and when that ends
        ("cursor", "i8"),  # its first operation in the window
        ("length", "i8"),  # modes, with source and sink
        ("source_end", "f8"),  # when the source would be unloaded, and
        ("duration", "f8"),  # the time from then to the sink, if the ETV never had to wait
        # The sequence's end counts as max(arrival at the sink, sink_release) + tail.
        ("sink_release", "f8"),
        ("tail", "f8"),
    ]
)


class SearchData(NamedTuple):
    """A `Problem` as the kernels read it. Only its sentinels ever change."""

    kinematics: Kinematics
    modes: Records  # of _SEARCH_MODE: the problem's, then a source and a sink for each ETV
    links: Links
    penalties: Penalties

    @classmethod
    def of(cls, problem: Problem) -> "SearchData":
        real, job, first = len(problem.modes), problem.job_of_mode, problem.first_mode
        everything = np.zeros(real + 2 * problem.etvs, _SEARCH_MODE)
        modes, own = everything[:real], np.arange(real)
        for name in MODE.names or ():
            modes[name] = problem.modes[name]
        modes["job"], modes["release"] = job, problem.release[job]
        ends = problem.modes[["to_layer", "to_column"]]
        by_exit = np.logical_or.reduceat(ends != ends[first[job]], first[:-1])[job]
        for side, chosen_here in (("in", ~by_exit), ("out", by_exit)):
            modes[f"first_{side}"] = np.where(chosen_here, first[job], own)
            modes[f"end_{side}"] = np.where(chosen_here, first[job + 1], own + 1)
            modes[f"charge_{side}"] = np.where(chosen_here, problem.durations, 0.0)
        return cls(problem.kinematics, everything, links_of(problem), problem.penalties)

    def source_of(self, etv: int) -> int:
        """The index in `modes` of an ETV's source. Its sink is the next."""
        return len(self.modes) - 2 - 2 * etv

    def set_sentinel(self, sentinel: int, mode: int | None) -> None:
        """Make a source or sink a copy of `mode`, or of no job, with no choice and no charge."""
        self.modes[sentinel] = np.zeros((), _SEARCH_MODE) if mode is None else self.modes[mode]
        copy = self.modes[sentinel]
        copy["first_in"] = copy["first_out"] = sentinel
        copy["end_in"] = copy["end_out"] = sentinel + 1
        copy["charge_in"] = copy["charge_out"] = 0.0
        copy["etvs"], copy["nowhere"] = -1, mode is None


class Weights(NamedTuple):
    """A cost function: what a second of each costs."""

    overrun: float  # see `penalties.overrun`; for the objective, this is `Penalties.weight`
    wait: float
    mean_end: float  # over the ETVs' sequences
    last_end: float


class Window(NamedTuple):
    """The jobs of one window, or of the whole day, with all that their timing needs and changes."""

    sequences: Ints  # (ETVs, room) modes
    summaries: Records  # (ETVs,) of SUMMARY
    finish: Floats  # (n,) of each job; infinite until it is unloaded
    clock: float  # the start of the last operation before the window
    rules: RuleState | None

    @classmethod
    def at_start(cls, problem: Problem, data: SearchData, room: int) -> "Window":
        """Empty sequences from the ETVs' starts, with room for so many jobs each."""
        sequences = np.zeros((problem.etvs, room + 2), np.int64)
        summaries = np.zeros(problem.etvs, SUMMARY)
        for name in ("layer", "column", "free"):
            summaries[name] = problem.first_operations[name]
        summaries["cursor"], summaries["length"], summaries["source_end"] = 2, 2, summaries["free"]
        for etv, start in enumerate(problem.starts):
            source, sink = sequences[etv, :2] = data.source_of(etv), data.source_of(etv) + 1
            data.set_sentinel(source, None)
            data.set_sentinel(sink, None)
            data.modes[source]["to_layer"] = start["layer"]
            data.modes[source]["to_column"] = start["column"]
        return cls(
            sequences, summaries, np.full(problem.size, np.inf), problem.now, problem.rule_state()
        )
