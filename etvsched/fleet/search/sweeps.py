"""Improve a plan from its first job to its last, one window after another.

A move shifts every later time, and may change every later conflict. A window keeps its price small
whatever the size of the day.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from etvsched.fleet.search.aims import Aim, Setting
from etvsched.fleet.search.annealing import Bench, Course, anneal
from etvsched.fleet.search.cuts import Cut
from etvsched.fleet.search.junctions import new_memo
from etvsched.fleet.search.moves import Routes
from etvsched.fleet.search.plan import Plan
from etvsched.fleet.search.trace import Trace
from etvsched.sequencing.deadline import NEVER, Deadline

_MOVES_PER_CALL = 50_000  # some hundredths of a second: Python sees Ctrl-C only between calls


@dataclass
class Sweeper:
    deadline: Deadline = NEVER
    sweeps: int = 0
    share_worked: float = 1.0  # of the jobs, by the last sweep

    def sweep(self, plan: Plan, aim: Aim, moves_per_job: float) -> Plan:
        """The plan as far as the deadline let it come. It may be worse than the one given."""
        self.sweeps += 1
        key = np.random.SeedSequence(self.sweeps).generate_state(1, np.uint64)[0]
        size, made = plan.problem.size, 0
        for begin, end, jobs in _spans(size, aim):
            if self.deadline.passed:
                break
            cut = Cut.of(plan, begin, end)
            if setting := aim.setting(cut):
                moves = math.ceil(moves_per_job * jobs)
                found = cut.put_back(self._cool(cut, setting, key, made, moves))
                made += moves
                if found and not (aim.cautious and plan.score.beats(found.score)):
                    plan = found
        self.share_worked = made / (moves_per_job * size)
        return plan

    def _cool(self, cut: Cut, setting: Setting, key: np.uint64, made: int, moves: int) -> Routes:
        window = cut.window
        window.lanes["floor"], window.lanes["tail"] = setting.floor, setting.tail
        trial = Routes(window.routes, window.lanes, np.zeros(window.routes.shape))
        present, best = (Routes(*map(np.copy, trial)) for _ in range(2))
        bench = Bench(trial, present, best, new_memo())
        trace = Trace.empty(window, cut.end - cut.begin + len(window.lanes))
        cooling, least = (setting.cold / setting.hot) ** (1 / moves), math.inf
        for done in range(0, moves, _MOVES_PER_CALL):
            course = Course(
                weights=setting.weights,
                goal=setting.goal,
                hope=setting.hope,
                first_move=1 + made + done,
                moves=min(_MOVES_PER_CALL, moves - done),
                heat=setting.hot * cooling**done,
                cooling=cooling,
                key=key,
            )
            least = anneal(cut.plan.tables, window, course, bench, trace, least)
            if self.deadline.passed:
                break
        return best


def _spans(size: int, aim: Aim) -> Iterator[tuple[int, int, int]]:
    """Each window's first and last load, and how many jobs it settles."""
    begin = 0
    while size - begin > aim.reach + aim.stride // 2:  # a short last window would do little
        yield begin, begin + aim.reach, aim.stride
        begin += aim.stride
    yield begin, size, size - begin
