"""What the kernels read of a problem, and the state that they work on."""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Ints
from etvsched.compiled.kernels import inline
from etvsched.solvers.precedence import Links, links_of
from etvsched.solvers.problem import MODE, Kinematics, Problem, Records

# An ETV's route is a row of modes: its head, the jobs that may move, and its foot. Heads and feet
# are copies of modes, kept after the real ones, that tie the row to what comes before and after.
# Operation 2i of a route loads its i-th mode, and operation 2i + 1 unloads it.
_KERNEL_MODE = np.dtype(
    [
        *MODE.descr,
        ("job", "i8"),
        ("release", "f8"),
        ("due", "f8"),
        # A job's gate bears on one of its two junctions only, and is chosen and charged there.
        ("first_in", "i8"),  # the modes to choose from at the junction before it
        ("end_in", "i8"),
        ("charge_in", "f8"),
        ("first_out", "i8"),  # and at the junction after it
        ("end_out", "i8"),
        ("charge_out", "f8"),
        ("nowhere", "i8"),  # 1 for a foot that ends the route: it takes no travel
    ]
)
# How a route begins and ends.
LANE = np.dtype(
    [
        ("layer", "i8"),  # of the ETV's last operation
        ("column", "i8"),
        ("free", "f8"),
        ("cursor", "i8"),  # its next operation
        ("length", "i8"),  # modes, with head and foot
        ("lead", "f8"),  # when the head would end, and
        ("work", "f8"),  # the time from then to the foot, if it never had to wait
        ("floor", "f8"),  # reaching the foot before this gains nothing
        ("tail", "f8"),  # added to that time, to compare it with the other routes'
    ]
)


class Tables(NamedTuple):
    kinematics: Kinematics
    modes: Records
    links: Links

    @classmethod
    def of(cls, problem: Problem) -> "Tables":
        real, job, first = len(problem.modes), problem.job_of_mode, problem.first_mode
        everything = np.zeros(real + 2 * problem.etvs, _KERNEL_MODE)
        modes, own = everything[:real], np.arange(real)
        for name in MODE.names or ():
            modes[name] = problem.modes[name]
        modes["job"], modes["release"], modes["due"] = job, problem.release[job], problem.due[job]
        ends = problem.modes[["to_layer", "to_column"]]
        by_exit = np.logical_or.reduceat(ends != ends[first[job]], first[:-1])[job]
        for side, chosen_here in (("in", ~by_exit), ("out", by_exit)):
            modes[f"first_{side}"] = np.where(chosen_here, first[job], own)
            modes[f"end_{side}"] = np.where(chosen_here, first[job + 1], own + 1)
            modes[f"charge_{side}"] = np.where(chosen_here, problem.durations, 0.0)
        return cls(problem.kinematics, everything, links_of(problem))

    def head_of(self, etv: int) -> int:
        return len(self.modes) - 2 - 2 * etv

    def foot_of(self, etv: int) -> int:
        return len(self.modes) - 1 - 2 * etv

    def pin(self, spare: int, mode: int | None) -> None:
        """Make a head or foot a copy of `mode` that offers no choice, and is not charged."""
        modes = self.modes
        modes[spare] = np.zeros((), _KERNEL_MODE) if mode is None else modes[mode]
        pinned = modes[spare]
        pinned["first_in"] = pinned["first_out"] = spare
        pinned["end_in"] = pinned["end_out"] = spare + 1
        pinned["charge_in"] = pinned["charge_out"] = 0.0
        pinned["etvs"], pinned["nowhere"] = -1, mode is None


class Weights(NamedTuple):
    """The cost of a second of each."""

    tardiness: float
    waiting: float
    mean_end: float  # over the routes
    last_end: float


class Window(NamedTuple):
    """Routes that go on from a moment of a schedule."""

    routes: Ints  # (ETVs, room)
    lanes: Records  # (ETVs,) of LANE
    finish: Floats  # (n,) infinite unless the job was unloaded before
    clock: float  # the start of the last operation before


@inline
def travel(kinematics: Kinematics, layers: int, columns: int) -> float:
    return max(kinematics.lift[layers], kinematics.drive[columns])
