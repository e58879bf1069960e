"""Branch and bound over the order of all operations, with their ETVs and gates, for a few jobs.

Each operation starts as soon as those before it allow. Some best schedule is of that kind with its
operations in the order of their starts, so a branch that would go back in time is left out.
"""

from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats, Records
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.fleet.arrays import SearchData, travel
from etvsched.solvers.fleet.evaluation import Evaluation, clear_from, predecessors_finish
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.incumbent import TIE, Cost
from etvsched.solvers.problem import Problem

MOST_JOBS = 10  # with more it would not finish
_NODES_PER_CALL = 50_000

_ETV = np.dtype([("layer", "i8"), ("column", "i8"), ("free", "f8"), ("carries", "i8")])
_NODE = np.dtype(
    [
        ("branch", "i8"),  # the next one to try: an ETV and a mode
        ("loaded", "i8"),  # a bit for each job
        ("clock", "f8"),
        ("tardiness", "f8"),
        ("wait", "f8"),
    ]
)
_JOB = np.dtype([("release", "f8"), ("due", "f8"), ("duration", "f8"), ("work", "f8")])
_DEPTH, _OBJECTIVE, _WAIT = range(3)


class _Tree(NamedTuple):
    """The path from the root to the present node. Each level adds one operation."""

    jobs: Records  # the least duration of each, and the least with the way to it
    weight: float
    nodes: Records  # by depth
    etvs: Records  # (depths, ETVs)
    finish: Floats  # (depths, n)
    log: Records
    best_log: Records
    state: Floats  # the depth, and the cost to beat


class BranchAndBound:
    """A depth-first search that can be stopped and taken up again.

    With `by_wait`, it also looks for less waiting at the same objective.
    """

    def __init__(self, problem: Problem, data: SearchData, by_wait: bool) -> None:
        self._problem, self._tables, self._by_waiting = problem, data, by_wait
        depths = 2 * problem.size + 1
        jobs, etvs = np.zeros(problem.size, _JOB), np.zeros((depths, problem.etvs), _ETV)
        jobs["release"], jobs["due"] = problem.release, problem.due
        jobs["duration"] = problem.least_of_job(problem.durations)
        jobs["work"] = problem.least_of_job(problem.durations + _least_approaches(problem))
        for name in ("layer", "column", "free"):
            etvs[name] = problem.starts[name]
        etvs["carries"] = -1
        log, weight = Evaluation.empty(problem.etvs, problem.size).log, problem.lateness_weight
        finish, nodes = np.full((depths, problem.size), np.inf), np.zeros(depths, _NODE)
        self._tree = _Tree(jobs, weight, nodes, etvs, finish, log, log.copy(), np.zeros(3))

    @property
    def finished(self) -> bool:
        """Whether no schedule beats the least cost that `search` was given, or found."""
        return bool(self._tree.state[_DEPTH] < 0)

    def search(self, to_beat: Cost, nodes: float, deadline: Deadline) -> Plan | None:
        """Visit about so many more nodes. Returns the best plan found that beats `to_beat`."""
        tree, found = self._tree, False
        tree.state[_OBJECTIVE] = to_beat.objective
        tree.state[_WAIT] = to_beat.wait if self._by_waiting else 0.0
        while nodes > 0 and not self.finished and not deadline.passed:
            found |= _descend(self._tables, tree, len(self._problem.modes), self._by_waiting)
            nodes -= _NODES_PER_CALL
        return Plan(self._problem, self._tables, tree.best_log.copy()) if found else None


def _least_approaches(problem: Problem) -> Floats:
    """For each mode, the shortest empty move that can lead to it."""
    modes, job = problem.modes, problem.job_of_mode
    layers = modes["from_layer"] - modes["to_layer"][:, None]
    columns = modes["from_column"] - modes["to_column"][:, None]
    between = np.where(job[:, None] == job, np.inf, problem.kinematics.travel(layers, columns))
    first = [problem.arrivals(etv) - free for etv, free in enumerate(problem.starts["free"])]
    return np.vstack([between, *first]).min(axis=0)


@kernel
def _descend(data: SearchData, tree: _Tree, modes: int, by_wait: bool) -> bool:
    """Go on through the tree for a while. Returns whether it found a better schedule."""
    state, found, visited = tree.state, False, 0
    depth = int(state[_DEPTH])
    while depth >= 0 and visited < _NODES_PER_CALL:
        node = tree.nodes[depth]
        etv, mode = divmod(node["branch"], modes)
        node["branch"] += 1
        if etv == tree.etvs.shape[1]:
            depth -= 1
        elif _is_open(data, tree, depth, etv, mode) and _branch(data, tree, depth, etv, mode):
            visited += 1
            objective, wait = _bounds(data, tree, depth + 1)
            ties = objective <= state[_OBJECTIVE] * (1 + TIE / 2)
            if objective >= state[_OBJECTIVE] * (1 - TIE) and not (
                by_wait and ties and wait < state[_WAIT] * (1 - TIE)
            ):
                continue
            if depth + 1 < len(tree.log):
                depth += 1
                continue
            state[_OBJECTIVE], state[_WAIT], found = objective, wait, True
            for step in range(len(tree.log)):
                tree.best_log[step] = tree.log[step]
    state[_DEPTH] = depth
    return found


@inline
def _is_open(data: SearchData, tree: _Tree, depth: int, etv: int, mode: int) -> bool:
    """Whether the mode's next operation could be this ETV's next one."""
    carries, job = tree.etvs[depth, etv]["carries"], data.modes[mode]
    if carries >= 0:
        return carries == mode
    return bool(job["etvs"] >> etv & 1) and not tree.nodes[depth]["loaded"] >> job["job"] & 1


@helper
def _branch(data: SearchData, tree: _Tree, depth: int, etv: int, mode: int) -> bool:
    """Make the node below by this ETV's next operation on `mode`, if it can be the next of all."""
    node, etvs, job = tree.nodes[depth], tree.etvs[depth], data.modes[mode]
    own, unloads = etvs[etv], etvs[etv]["carries"] >= 0
    layer = job["to_layer"] if unloads else job["from_layer"]
    column = job["to_column"] if unloads else job["from_column"]
    start = max(
        own["free"] + travel(data.kinematics, layer - own["layer"], column - own["column"]),
        clear_from(data, etvs, etv, column),
        predecessors_finish(data, tree.finish[depth], job["job"]),
        job["release"],
    )
    if start == np.inf or start < node["clock"] * (1 - TIE):
        return False

    for other in range(len(etvs)):
        tree.etvs[depth + 1, other] = etvs[other]
    for other in range(len(tree.jobs)):
        tree.finish[depth + 1, other] = tree.finish[depth, other]
    own, below, entry = tree.etvs[depth + 1, etv], tree.nodes[depth + 1], tree.log[depth]
    own["layer"], own["column"], own["carries"] = (
        layer,
        column,
        -1 if unloads else mode,
    )
    own["free"] = start + data.kinematics.handling
    entry["etv"], entry["mode"], entry["start"] = etv, mode, start
    below["branch"], below["loaded"], below["clock"] = 0, node["loaded"] | 1 << job["job"], start
    below["tardiness"], below["wait"] = node["tardiness"], node["wait"]
    if unloads:
        below["tardiness"] += max(own["free"] - job["due"], 0.0)
        tree.finish[depth + 1, job["job"]] = own["free"]
    else:
        below["wait"] += start - job["release"]
    return True


@helper
def _bounds(data: SearchData, tree: _Tree, depth: int) -> tuple[float, float]:
    """The least objective and the least waiting of any schedule below a node."""
    node, etvs, kinematics = tree.nodes[depth], tree.etvs[depth], data.kinematics
    tardiness, wait = node["tardiness"], node["wait"]
    end, work, first_free = 0.0, 0.0, np.inf
    for etv in range(len(etvs)):
        own = etvs[etv]
        free = own["free"]
        if own["carries"] >= 0:
            mode = data.modes[own["carries"]]
            layers, columns = (
                mode["to_layer"] - own["layer"],
                mode["to_column"] - own["column"],
            )
            free = max(free + travel(kinematics, layers, columns), node["clock"])
            free += kinematics.handling
            tardiness += max(free - mode["due"], 0.0)
        end, work, first_free = max(end, free), work + free, min(first_free, free)
    for index in range(len(tree.jobs)):
        if not node["loaded"] >> index & 1:
            job = tree.jobs[index]
            start = max(job["release"], node["clock"], first_free)
            finish = max(start + job["duration"], first_free + job["work"])
            wait += start - job["release"]
            tardiness += max(finish - job["due"], 0.0)
            end, work = max(end, finish), work + job["work"]
    return max(end, work / len(etvs)) + tree.weight * tardiness, wait
