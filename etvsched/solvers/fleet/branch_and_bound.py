"""Branch and bound over the order of all operations, with their ETVs and gates, for a few jobs.

Each operation starts as soon as those before it allow. Some best schedule is of that kind with its
operations in the order of their starts, so a branch that would go back in time is left out.
"""

from typing import Any, NamedTuple

import numpy as np

from etvsched.arrays import Floats, Records
from etvsched.compiled.kernels import helper, inline, kernel
from etvsched.solvers import rules
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.fleet.arrays import SearchData
from etvsched.solvers.fleet.evaluation import Evaluation, clear_from, predecessors_finish
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.incumbent import TIE, Cost
from etvsched.solvers.penalties import overrun
from etvsched.solvers.problem import Problem, travel
from etvsched.solvers.rule_arrays import RuleState

MOST_JOBS = 10  # with more it would not finish
_NODES_PER_CALL = 50_000

_ETV = np.dtype([("layer", "i8"), ("column", "i8"), ("free", "f8"), ("carries", "i8")])
_NODE = np.dtype(
    [
        ("branch", "i8"),  # the next one to try
        ("loaded", "i8"),  # a bit for each job
        ("clock", "f8"),
        ("penalties", "f8"),
        ("wait", "f8"),
    ]
)
# An ETV and a mode. In a fleet, a job that would fit before the ETV's outage may still be better
# done after it: such a branch has that outage's end as `after`.
_BRANCH = np.dtype([("etv", "i8"), ("mode", "i8"), ("after", "f8")])
_JOB = np.dtype([("mode", "i8"), ("duration", "f8"), ("work", "f8")])
_DEPTH, _OBJECTIVE, _WAIT, _LATEST_END = range(4)


class _Tree(NamedTuple):
    """The path from the root to the present node. Each level adds one operation."""

    jobs: Records  # the first mode of each, its least duration, and the least with the way to it
    branches: Records  # of every node
    least_makespan: float
    nodes: Records  # by depth
    etvs: Records  # (depths, ETVs)
    finish: Floats  # (depths, n)
    log: Records
    best_log: Records
    state: Floats  # the depth, the cost to beat, and the makespan that may not be exceeded
    rules: RuleState | None


class BranchAndBound:
    """A depth-first search that can be stopped and taken up again.

    With `by_wait`, it also looks for less waiting at the same objective. An outage is ignored
    if the work ends before it, so there is one tree for each outage that this may hold for.
    """

    def __init__(self, problem: Problem, data: SearchData, by_wait: bool) -> None:
        self._problem, self._data, self._by_wait = problem, data, by_wait
        outages = problem.etv_outages
        begins = set(outages["begin"][outages["begin"] >= problem.last_release].tolist())
        self._horizons = [np.inf, *sorted(begins, reverse=True)]
        self._tree = self._next_tree()

    @property
    def finished(self) -> bool:
        """Whether no schedule beats the least cost that `search` was given, or found."""
        return bool(self._tree.state[_DEPTH] < 0) and not self._horizons

    def search(self, to_beat: Cost, nodes: float, deadline: Deadline) -> Plan | None:
        """Visit about so many more nodes. Returns the best plan found that beats `to_beat`."""
        best = None
        while nodes > 0 and not self.finished and not deadline.passed:
            if self._tree.state[_DEPTH] < 0:
                self._tree = self._next_tree()
            tree, cost = self._tree, best.cost if best else to_beat
            tree.state[_OBJECTIVE], tree.state[_WAIT] = cost.objective, cost.wait * self._by_wait
            if _descend(self._data, tree, self._by_wait):
                best = Plan(self._problem, self._data, tree.best_log.copy(), self._fresh_rules())
            nodes -= _NODES_PER_CALL * (tree.state[_DEPTH] >= 0)
        return best

    def _fresh_rules(self) -> RuleState | None:
        state = self._problem.rule_state()
        if state:
            state.horizon[0] = self._horizon
        return state

    def _next_tree(self) -> _Tree:
        problem, self._horizon = self._problem, self._horizons.pop()
        jobs = np.zeros(problem.size, _JOB)
        jobs["mode"] = problem.first_mode[:-1]
        jobs["duration"] = problem.least_of_job(problem.durations)
        jobs["work"] = problem.least_of_job(problem.durations + _least_approaches(problem))
        depths = 2 * problem.size + 1
        nodes, etvs = np.zeros(depths, _NODE), np.zeros((depths, problem.etvs), _ETV)
        for name in ("layer", "column", "free"):
            etvs[name] = problem.first_operations[name]
        nodes["clock"], etvs["carries"] = problem.now, -1
        log = Evaluation.empty(problem.etvs, problem.size).log
        return _Tree(
            jobs=jobs,
            branches=_branches(problem, self._horizon),
            least_makespan=problem.least_makespan,
            nodes=nodes,
            etvs=etvs,
            finish=np.full((depths, problem.size), np.inf),
            log=log,
            best_log=log.copy(),
            state=np.array([0.0, 0.0, 0.0, self._horizon]),
            rules=self._fresh_rules(),
        )


def _branches(problem: Problem, horizon: float) -> Records:
    outages = problem.etv_outages
    outages = outages[(outages["begin"] < horizon) & (problem.etvs > 1)]
    rows = [
        (etv, mode, after)
        for etv in range(problem.etvs)
        for mode in np.flatnonzero(problem.modes["etvs"] >> etv & 1)
        for after in (-np.inf, *outages["end"][outages["etv"] == etv])
    ]
    return np.array(rows, _BRANCH)


def _least_approaches(problem: Problem) -> Floats:
    """For each mode, the shortest empty move that can lead to it."""
    modes, job = problem.modes, problem.job_of_mode
    layers = modes["from_layer"] - modes["to_layer"][:, None]
    columns = modes["from_column"] - modes["to_column"][:, None]
    between = np.where(job[:, None] == job, np.inf, problem.kinematics.travel(layers, columns))
    first = [problem.arrivals(etv) - free for etv, free in enumerate(problem.starts["free"])]
    return np.vstack([between, *first]).min(axis=0)


@kernel
def _descend(data: SearchData, tree: _Tree, by_wait: bool) -> bool:
    """Go on through the tree for a while. Returns whether it found a better schedule."""
    state, found, visited = tree.state, False, 0
    depth = int(state[_DEPTH])
    while depth >= 0 and visited < _NODES_PER_CALL:
        node = tree.nodes[depth]
        node["branch"] += 1
        if node["branch"] > len(tree.branches):
            depth -= 1
            if depth >= 0:
                entry = tree.log[depth]
                rules.take_back(tree.rules, data.modes[entry["mode"]], entry["cursor"])
        elif _branch(data, tree, depth, tree.branches[node["branch"] - 1]):
            visited += 1
            objective, wait = _bounds(data, tree, depth + 1)
            ties = objective <= state[_OBJECTIVE] * (1 + TIE / 2)
            if objective >= state[_OBJECTIVE] * (1 - TIE) and not (
                by_wait and ties and wait < state[_WAIT] * (1 - TIE)
            ):
                continue
            if depth + 1 < len(tree.log):
                entry = tree.log[depth]
                end = tree.etvs[depth + 1, entry["etv"]]["free"]
                rules.enter(tree.rules, data.modes[entry["mode"]], entry["cursor"], end)
                depth += 1
                continue
            state[_OBJECTIVE], state[_WAIT], found = objective, wait, True
            for step in range(len(tree.log)):
                tree.best_log[step] = tree.log[step]
    state[_DEPTH] = depth
    return found


@inline
def _branch(data: SearchData, tree: _Tree, depth: int, branch: Any) -> bool:
    """Make the node below, if the ETV's next operation can be on this mode, and the next of all."""
    etv, mode = branch["etv"], branch["mode"]
    node, carries = tree.nodes[depth], tree.etvs[depth, etv]["carries"]
    if carries >= 0:
        is_open = carries == mode and branch["after"] == -np.inf
    else:
        is_open = not node["loaded"] >> data.modes[mode]["job"] & 1
    return is_open and _operate(data, tree, depth, etv, mode, branch["after"])


@helper
def _operate(data: SearchData, tree: _Tree, depth: int, etv: int, mode: int, after: float) -> bool:
    node, etvs, job = tree.nodes[depth], tree.etvs[depth], data.modes[mode]
    own, unloads, kinematics = etvs[etv], int(etvs[etv]["carries"] >= 0), data.kinematics
    layer = job["to_layer"] if unloads else job["from_layer"]
    column = job["to_column"] if unloads else job["from_column"]
    start = max(
        own["free"] + travel(kinematics, layer - own["layer"], column - own["column"]),
        clear_from(data, etvs, etv, column),
        predecessors_finish(data, tree.finish[depth], job["job"]),
        job["release"],
    )
    start = rules.allowed_start(tree.rules, kinematics, job, job["job"], etv, own, unloads, start)
    if after > -np.inf:
        if start >= after:  # the branch without `after` is the same
            return False
        start = rules.allowed_start(tree.rules, kinematics, job, job["job"], etv, own, 0, after)
    if start == np.inf or start < node["clock"] * (1 - TIE):
        return False

    for other in range(len(etvs)):
        tree.etvs[depth + 1, other] = etvs[other]
    for other in range(len(tree.jobs)):
        tree.finish[depth + 1, other] = tree.finish[depth, other]
    own, below, entry = tree.etvs[depth + 1, etv], tree.nodes[depth + 1], tree.log[depth]
    own["layer"], own["column"], own["carries"] = layer, column, -1 if unloads else mode
    own["free"] = start + job["handling"]
    entry["etv"], entry["mode"], entry["start"], entry["cursor"] = etv, mode, start, unloads
    below["branch"], below["loaded"], below["clock"] = 0, node["loaded"] | 1 << job["job"], start
    below["penalties"], below["wait"] = node["penalties"], node["wait"]
    if unloads:
        below["penalties"] += _penalty(data, job, own["free"])
        tree.finish[depth + 1, job["job"]] = own["free"]
    else:
        below["wait"] += start - job["release"]
    return True


@helper
def _bounds(data: SearchData, tree: _Tree, depth: int) -> tuple[float, float]:
    """The least objective and the least waiting of any schedule below a node."""
    node, etvs, kinematics = tree.nodes[depth], tree.etvs[depth], data.kinematics
    penalties, wait = node["penalties"], node["wait"]
    end, work, first_free = tree.least_makespan, 0.0, np.inf
    for own in etvs:
        free = own["free"]
        if own["carries"] >= 0:
            mode = data.modes[own["carries"]]
            move = travel(
                kinematics, mode["to_layer"] - own["layer"], mode["to_column"] - own["column"]
            )
            free = max(free + move, node["clock"]) + mode["handling"]
            penalties += _penalty(data, mode, free)
        end, work, first_free = max(end, free), work + free, min(first_free, free)
    for index in range(len(tree.jobs)):
        if not node["loaded"] >> index & 1:
            job, mode = tree.jobs[index], data.modes[tree.jobs[index]["mode"]]
            start = max(mode["release"], node["clock"], first_free)
            finish = max(start + job["duration"], first_free + job["work"])
            wait += start - mode["release"]
            penalties += _penalty(data, mode, finish)
            end, work = max(end, finish), work + job["work"]
    end = max(end, work / len(etvs))
    return (end + penalties if end <= tree.state[_LATEST_END] else np.inf), wait


@inline
def _penalty(data: SearchData, mode: Any, finish: float) -> float:
    return data.penalties.weight * overrun(data.penalties, mode["job"], finish)
