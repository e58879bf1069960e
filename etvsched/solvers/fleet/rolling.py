"""A rolling horizon: improve a plan from its first job to its last, one window after another.

A move shifts every later time, and may change every later conflict. Within a window it is cheap
to evaluate, however long the day.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from etvsched.model.outages import FOREVER
from etvsched.solvers.deadline import NEVER, Deadline
from etvsched.solvers.fleet.annealing import Cooling, Workspace, anneal
from etvsched.solvers.fleet.checkpoints import Checkpoints
from etvsched.solvers.fleet.goals import Goal, WindowSettings
from etvsched.solvers.fleet.moves import Sequences
from etvsched.solvers.fleet.plan import Plan
from etvsched.solvers.fleet.subproblem import Subproblem
from etvsched.solvers.fleet.transitions import new_memo

# Python sees the clock and Ctrl-C between calls: often, but not so often that the calls cost time.
_CALLS, _FEWEST_MOVES, _MOST_MOVES = 16, 1_000, 50_000
# A brief pass has no time to mend what it breaks, so it takes small windows and starts cooler.
_SMALLEST_WINDOW, _MOVES_PER_PAIR, _MOVES_FOR_FULL_TEMPERATURE = 60, 20, 20_000
# Shares of the moves. The quickest gate is the best one unless another ETV is there, or a rule
# holds it up. So under rules many exchanges keep the gates, which were chosen for being free.
_GATE_SHARE, _RULES_GATE_SHARE, _RULES_KEEP_SHARE = 0.1, 0.2, 0.5
_KEY = np.random.SeedSequence(0).generate_state(1, np.uint64)[0]


@dataclass
class RollingAnnealer:
    """Makes passes over plans. With no deadline, the same calls give the same plans."""

    deadline: Deadline = NEVER
    moves_made: int = 1  # in all; it numbers the random draws
    share_annealed: float = 1.0  # of the jobs, by the last pass

    def improve(
        self, plan: Plan, goal: Goal, moves_per_job: float, time_share: float = 1.0
    ) -> Plan:
        """One pass, whose result may be worse than `plan`.

        A pass that stopped halfway would leave the later jobs out of step. So it cools faster
        where it must, to end within that share of the time left.
        """
        size, annealed = plan.problem.size, 0
        kept_back = (1 - time_share) * self.deadline.left if time_share < 1 else 0.0
        cooler = math.sqrt(min(moves_per_job / _MOVES_FOR_FULL_TEMPERATURE, 1.0))
        for begin, end, jobs in _windows(size, goal, moves_per_job):
            if self.deadline.passed:
                break
            part = Subproblem.of(plan, begin, end)
            if settings := goal.settings(part):
                settings = settings._replace(hot=max(cooler * settings.hot, settings.cold))
                seconds = (self.deadline.left - kept_back) * jobs / (size - begin)
                best = self._anneal(part, settings, math.ceil(moves_per_job * jobs), seconds)
                found, annealed = part.put_back(best), annealed + jobs
                if found and not _is_dropped(found, plan, goal):
                    plan = found
        self.share_annealed = annealed / size
        return plan

    def _anneal(
        self, part: Subproblem, settings: WindowSettings, moves: int, seconds: float
    ) -> Sequences:
        """From hot to cold in so many moves, or so many seconds if those run out first."""
        window, summaries, started = part.window, part.window.summaries, self.deadline.elapsed
        summaries["sink_release"], summaries["tail"] = settings.sink_release, settings.tail
        candidate = Sequences(window.sequences, summaries, np.zeros(window.sequences.shape))
        current, best = (Sequences(*map(np.copy, candidate)) for _ in range(2))
        space = Workspace(candidate, current, best, new_memo())
        saved = Checkpoints.empty(window, part.end - part.begin + len(summaries))
        per_call = min(max(moves // _CALLS, _FEWEST_MOVES), _MOST_MOVES)
        fall, least, done, progress = settings.cold / settings.hot, math.inf, 0, 0.0
        while progress < 1 and not self.deadline.passed:
            cooling = Cooling(
                weights=settings.weights,
                best_by=settings.best_by,
                # Under rules a move may save any amount on the later steps.
                assumed_saving=math.inf if window.rules else settings.assumed_saving,
                gate_share=_RULES_GATE_SHARE if window.rules else _GATE_SHARE,
                keep_share=_RULES_KEEP_SHARE if window.rules else 0.0,
                first_move=self.moves_made,
                moves=min(per_call, moves - done),
                temperature=settings.hot * fall**progress,
                factor=fall ** (1 / moves),
                key=_KEY,
            )
            least = anneal(part.plan.data, window, cooling, space, saved, least)
            done, self.moves_made = done + cooling.moves, self.moves_made + cooling.moves
            progress = max(done / moves, (self.deadline.elapsed - started) / max(seconds, 1e-9))
        return best


def _is_dropped(found: Plan, plan: Plan, goal: Goal) -> bool:
    """Later windows can mend a plan that got worse, but seldom one that now strands a job."""
    strands = found.cost.objective >= FOREVER > plan.cost.objective
    return (goal.never_worse or strands) and plan.cost.beats(found.cost)


def _windows(size: int, goal: Goal, moves_per_job: float) -> Iterator[tuple[int, int, int]]:
    """Each window's `begin` and `end`, and how many of its jobs no later window holds."""
    jobs = min(goal.window_jobs, max(_SMALLEST_WINDOW, int(moves_per_job / _MOVES_PER_PAIR)))
    begin, stride = 0, jobs * goal.stride // goal.window_jobs
    while size - begin > jobs + stride // 2:  # a short last window would do little
        yield begin, begin + jobs, stride
        begin += stride
    yield begin, size, size - begin
