"""Improve a plan from its first job to its last, one window after another.

A move shifts every later time, and may change every later conflict. A window keeps its price small
whatever the size of the day.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.fleet.aims import Aim, Setting
from etvsched.solvers.fleet.annealing import Bench, Course, anneal
from etvsched.solvers.fleet.cuts import Cut
from etvsched.solvers.fleet.junctions import new_memo
from etvsched.solvers.fleet.moves import Routes
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.fleet.trace import Trace

# Python sees the clock and Ctrl-C between calls: often, but not so often that the calls cost time.
_CALLS, _FEWEST_MOVES, _MOST_MOVES = 16, 1_000, 50_000
# A brief sweep has no time to mend what it breaks, so it takes narrow windows and little heat.
_LEAST_REACH, _MOVES_PER_PAIR, _FULL_HEAT_MOVES = 60, 20, 20_000
_KEY = np.random.SeedSequence(0).generate_state(1, np.uint64)[0]


@dataclass
class Sweeper:
    deadline: Deadline = NEVER
    moves_made: int = 1  # in all; it numbers the random draws
    share_worked: float = 1.0  # of the jobs, by the last sweep

    def sweep(self, plan: Plan, aim: Aim, moves_per_job: float, time_share: float = 1.0) -> Plan:
        """The result may be worse than `plan`.

        A sweep that stopped halfway would leave the later jobs out of step. So it hurries where it
        must, to end within that share of the time left.
        """
        size, worked = plan.problem.size, 0
        kept_back = (1 - time_share) * self.deadline.left if time_share < 1 else 0.0
        warmth = math.sqrt(min(moves_per_job / _FULL_HEAT_MOVES, 1.0))
        for begin, end, jobs in _spans(size, aim, moves_per_job):
            if self.deadline.passed:
                break
            cut = Cut.of(plan, begin, end)
            if setting := aim.setting(cut):
                setting = setting._replace(hot=max(warmth * setting.hot, setting.cold))
                seconds = (self.deadline.left - kept_back) * jobs / (size - begin)
                routes = self._cool(cut, setting, math.ceil(moves_per_job * jobs), seconds)
                found, worked = cut.put_back(routes), worked + jobs
                if found and not (aim.cautious and plan.score.beats(found.score)):
                    plan = found
        self.share_worked = worked / size
        return plan

    def _cool(self, cut: Cut, setting: Setting, moves: int, seconds: float) -> Routes:
        """From hot to cold in so many moves, or so many seconds if those run out first."""
        window, started = cut.window, self.deadline.elapsed
        window.lanes["floor"], window.lanes["tail"] = setting.floor, setting.tail
        trial = Routes(window.routes, window.lanes, np.zeros(window.routes.shape))
        present, best = (Routes(*map(np.copy, trial)) for _ in range(2))
        bench = Bench(trial, present, best, new_memo())
        trace = Trace.empty(window, cut.end - cut.begin + len(window.lanes))
        per_call = min(max(moves // _CALLS, _FEWEST_MOVES), _MOST_MOVES)
        fall, least, done, progress = setting.cold / setting.hot, math.inf, 0, 0.0
        while progress < 1 and not self.deadline.passed:
            course = Course(
                weights=setting.weights,
                goal=setting.goal,
                hope=setting.hope,
                first_move=self.moves_made,
                moves=min(per_call, moves - done),
                heat=setting.hot * fall**progress,
                cooling=fall ** (1 / moves),
                key=_KEY,
            )
            least = anneal(cut.plan.tables, window, course, bench, trace, least)
            done, self.moves_made = done + course.moves, self.moves_made + course.moves
            progress = max(done / moves, (self.deadline.elapsed - started) / max(seconds, 1e-9))
        return best


def _spans(size: int, aim: Aim, moves_per_job: float) -> Iterator[tuple[int, int, int]]:
    """Each window's first and last load, and how many jobs it settles."""
    reach = min(aim.reach, max(_LEAST_REACH, int(moves_per_job / _MOVES_PER_PAIR)))
    begin, stride = 0, reach * aim.stride // aim.reach
    while size - begin > reach + stride // 2:  # a short last window would do little
        yield begin, begin + reach, stride
        begin += stride
    yield begin, size, size - begin
