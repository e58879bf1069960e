"""Following a plan as closely as the rules allow: in its order, and nothing before its time."""

import heapq
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from etvsched.model.layout import Position
from etvsched.model.outages import StrandedError
from etvsched.model.placed import with_slots
from etvsched.model.previous import PlannedTask
from etvsched.model.rail import Assignment, assignments_of
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.model.timing.timer import time_earliest_first
from etvsched.solvers.interface import Solver

if TYPE_CHECKING:
    from etvsched.solvers.slots.solver import SlotSolver

Draft = Mapping[str, PlannedTask]  # the decisions and times wanted for each task, by its id


class Follower:
    """Makes schedules of a solver's scenario from drafts, which may break any rule."""

    def __init__(self, solver: Solver) -> None:
        self._solver, self.scenario = solver, solver.scenario
        self._options: dict[tuple[int, Position], list[Assignment]] = {}
        self._successors: list[list[int]] = [[] for _ in self.scenario.tasks]
        for earlier, later in self.scenario.precedence:
            self._successors[earlier].append(later)

    def follow(
        self, draft: Draft, keep_times: bool = True, first_choice: Collection[str] = ()
    ) -> Schedule | None:
        """None if the draft leaves a task behind an outage that has no end."""
        wanted = [draft[task_id] for task_id in self.scenario.ids]
        placed, order = self.place([task.load_start for task in wanted], draft, first_choice)
        times = {job: (task.load_start, task.unload_start) for job, task in enumerate(wanted)}
        with suppress(StrandedError):
            chosen = [self._nearest(placed, job, task) for job, task in enumerate(wanted)]
            return time_earliest_first(placed, chosen, order, times if keep_times else None)
        return None

    def place(
        self, times: Sequence[float], draft: Draft, first_choice: Collection[str] = ()
    ) -> tuple[Scenario, list[int]]:
        """The scenario with a slot for each task, and a legal order of its jobs by these times.

        A load gets its slot in `draft` if that is free, and otherwise the nearest one that is.
        Of two that want the same slot, that of a task with the `first_choice` wins, or the earlier.
        """
        scenario, order = self.scenario, self._legal_order(times)
        if not scenario.stock:
            return scenario, order
        from etvsched.solvers.slots.completion import with_wanted_slots

        wanted = {scenario.index_of[task.id]: task.slot for task in draft.values()}
        problem = cast("SlotSolver", self._solver).problem
        first = [scenario.index_of[each] for each in first_choice]
        route = with_wanted_slots(problem, order, wanted, first)
        return with_slots(scenario, route), [scenario.index_of[each] for each in route.ids]

    def options(self, placed: Scenario, job: int) -> list[Assignment]:
        """The job's assignments in a scenario from `place`. Raises StrandedError if it has none."""
        task = placed.tasks[job]
        if (key := (job, task.slot)) not in self._options:
            self._options[key] = assignments_of(placed, task)
        if not self._options[key]:
            raise placed.outages.stranded(task.id)
        return self._options[key]

    def start_of(self, schedule: Schedule) -> Route:
        """A schedule's decisions, as a solver takes them to start from."""
        route = schedule.route
        slots = [step.task.slot for step in schedule.steps] if self.scenario.stock else ()
        return Route(route.ids, route.gates, slots=slots, etvs=route.etvs)

    def _nearest(self, placed: Scenario, job: int, task: PlannedTask) -> Assignment:
        options = self.options(placed, job)
        if (wanted := Assignment(task.etv, task.gate)) in options:
            return wanted

        def distance(option: Assignment) -> tuple[int, bool, float]:
            ends = placed.ends(placed.tasks[job], option.gate)
            return abs(option.etv - task.etv), option.gate != task.gate, placed.move_time(*ends)

        return min(options, key=distance)

    def _legal_order(self, times: Sequence[float]) -> list[int]:
        """By time, with each job put off until its predecessors are done."""
        blockers = list(map(len, self.scenario.predecessors))
        ready = sorted((time, job) for job, time in enumerate(times) if not blockers[job])
        order = []
        while ready:
            order.append(heapq.heappop(ready)[1])
            for later in self._successors[order[-1]]:
                blockers[later] -= 1
                if not blockers[later]:
                    heapq.heappush(ready, (times[later], later))
        return order
