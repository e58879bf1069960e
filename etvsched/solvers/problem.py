"""A scenario as arrays: the one form from which every solver and every policy works.

A job is a task's index, and a mode is a job through one of its gates. Here the ETVs are counted
from 0, and all times are seconds. `formulation` builds these arrays.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints, Records
from etvsched.compiled.kernels import inline
from etvsched.solvers.penalties import Penalties
from etvsched.solvers.rule_arrays import RESERVATION, RuleArrays, RuleState

MODE = np.dtype(
    [
        ("gate", "i8"),  # its place among the terminal's entrances, or exits
        ("gate_id", "i8"),  # and among all gates
        ("from_gate", "i8"),  # 1 if the job is loaded at the gate, 0 if it is unloaded there
        ("etvs", "i8"),  # bit v is set if ETV v may, and can, do it
        ("from_layer", "i8"),
        ("from_column", "i8"),
        ("to_layer", "i8"),
        ("to_column", "i8"),
        ("handling", "f8"),  # of its loading, and again of its unloading
    ]
)
ETV_STATE = np.dtype([("layer", "i8"), ("column", "i8"), ("free", "f8")])  # see `model.state`


class Kinematics(NamedTuple):
    """Times looked up by differences of either sign: a negative index counts from the end.

    `separation[v - w, c - d]` is the least time between an operation of ETV v at column c and one
    of ETV w at column d, in either order. It is -inf where both can work at once.
    """

    lift: Floats  # [layers]
    drive: Floats  # [columns]
    separation: Floats  # [ETVs, columns]

    def travel(self, layers: Ints, columns: Ints) -> Floats:
        """The time of moves across so many layers and columns."""
        return np.maximum(self.lift[layers], self.drive[columns])


@inline
def travel(kinematics: Kinematics, layers: int, columns: int) -> float:
    """`Kinematics.travel`, for kernels."""
    return max(kinematics.lift[layers], kinematics.drive[columns])


class Decision(NamedTuple):
    """That an ETV does a job, in one of its modes."""

    etv: int
    job: int
    mode: int


@dataclass(frozen=True, eq=False)
class Problem:
    """n jobs with their modes. The modes of a job share their origin or their destination."""

    kinematics: Kinematics
    starts: Records  # (ETVs,) of ETV_STATE
    modes: Records  # of MODE
    first_mode: Ints  # (n + 1,) job j has the modes first_mode[j] .. first_mode[j + 1] - 1
    precedence: Ints  # (pairs, 2) earlier job, later job
    release: Floats  # (n,) 0 when there is none
    due: Floats  # (n,) infinite when there is none
    penalties: Penalties
    rules: RuleArrays | None = None  # None if only the other ETVs' jobs can delay an operation
    now: float = 0.0  # nothing sets off before this
    least_makespan: float = 0.0  # when the tasks that were begun before it end
    # Whether `rules` say where each ETV is in mid-shift. `starts` then only serves as a relaxation.
    mid_shift: bool = False

    @property
    def size(self) -> int:
        return len(self.release)

    @property
    def etvs(self) -> int:
        return len(self.starts)

    @property
    def waits_count(self) -> bool:
        """Whether the wait decides between schedules of equal objective."""
        return bool((self.release > 0).any())

    @property
    def timed(self) -> bool:
        """Whether releases or due times bear on the cost."""
        return self.waits_count or self.penalties.can_arise

    @property
    def last_release(self) -> float:
        """The work cannot end before this."""
        return float(max(self.release.max(), self.now, self.least_makespan))

    @property
    def first_operations(self) -> Records:
        """`starts`, as the operations from which a timing goes on.

        In mid-shift they are put so far back that they hold nothing up, and `rules` take over.
        """
        starts = self.starts.copy()
        if self.mid_shift:
            starts["free"] = self.now - max(np.max(times) for times in self.kinematics)
        return starts

    @property
    def etv_outages(self) -> Records:
        """Of RESERVATION."""
        reservations = self.rules.reservations if self.rules else np.zeros(0, RESERVATION)
        return reservations[reservations["outage"] == 1]

    def rule_state(self) -> RuleState | None:
        """A fresh one, for timing a plan."""
        return self.rules and RuleState.of(self.rules, self.modes["gate_id"], self.size)

    @cached_property
    def job_of_mode(self) -> Ints:
        return np.arange(self.size).repeat(self.first_mode[1:] - self.first_mode[:-1])

    @cached_property
    def durations(self) -> Floats:
        """Of each mode: the loading, the loaded move and the unloading."""
        modes, kinematics = self.modes, self.kinematics
        layers = modes["to_layer"] - modes["from_layer"]
        columns = modes["to_column"] - modes["from_column"]
        return kinematics.travel(layers, columns) + 2 * modes["handling"]

    @property
    def etvs_of_job(self) -> Ints:
        """For each job, a bit for each ETV that can do it in some mode."""
        return np.bitwise_or.reduceat(self.modes["etvs"], self.first_mode[:-1])

    def least_of_job(self, of_modes: Floats) -> Floats:
        """From a value for each mode to each job's least."""
        return np.minimum.reduceat(of_modes, self.first_mode[:-1])

    def arrivals(self, etv: int) -> Floats:
        """When an ETV could be at the origin of each mode; infinite where it may not do that."""
        (layer, column, free), modes = self.starts[etv].item(), self.modes
        travel = self.kinematics.travel(modes["from_layer"] - layer, modes["from_column"] - column)
        if self.etvs == 1:
            return free + travel
        arrivals = free + travel
        if not self.mid_shift:
            arrivals = np.maximum(arrivals, self.clear_from(etv, modes["from_column"]))
        return np.where(modes["etvs"] >> etv & 1, arrivals, np.inf)

    def clear_from(self, etv: int, columns: Ints) -> Floats:
        """When the other ETVs can have made room for this one, at each of these columns."""
        others, ranks = self.starts[:, None], etv - np.arange(self.etvs)[:, None]
        separation = self.kinematics.separation[ranks, columns - others["column"]]
        return (others["free"] + separation).max(0)

    def mode_of(self, job: int, gate: int, etv: int) -> int | None:
        """The job's mode through a gate, if it has one that the ETV can do."""
        for mode in range(self.first_mode[job], self.first_mode[job + 1]):
            if self.modes["gate"][mode] == gate and self.modes["etvs"][mode] >> etv & 1:
                return mode
        return None

    def only(self, jobs: Ints) -> "Problem":
        """The problem of these jobs alone, numbered in this order."""
        firsts, first_mode = self.first_mode[jobs], np.zeros(len(jobs) + 1, np.int64)
        counts = self.first_mode[jobs + 1] - firsts
        counts.cumsum(out=first_mode[1:])
        modes = (firsts - first_mode[:-1]).repeat(counts) + np.arange(first_mode[-1])
        renumbered = np.full(self.size, -1)
        renumbered[jobs] = np.arange(len(jobs))
        pairs = renumbered[self.precedence]
        return replace(
            self,
            modes=self.modes.take(modes),
            first_mode=first_mode,
            precedence=pairs[(pairs[:, 0] | pairs[:, 1]) >= 0],
            release=self.release[jobs],
            due=self.due[jobs],
            penalties=self.penalties.only(jobs),
        )

    def from_time(self, now: float) -> "Problem":
        """The same problem, without its `rules`, on a clock that starts at `now`."""
        starts = self.starts.copy()
        starts["free"] -= now
        return replace(
            self,
            starts=starts,
            release=np.maximum(self.release - now, 0.0),
            due=self.due - now,
            penalties=self.penalties.from_time(now),
            rules=None,
            now=0.0,
        )
