"""After a real gain, taking back the changes that the gain does not need.

A solver may return any of a great many equally good schedules, so this works from both sides.
It first lends the old plan the solver's decisions on ever more tasks around those that gained,
until that is as good. It then puts old decisions back, in ever smaller groups, as delta
debugging does.
"""

from collections.abc import Container, Iterator, Sequence

from etvsched.model.previous import PlannedTask, changes
from etvsched.model.schedule import Schedule, Step
from etvsched.replanning.following import Draft, Follower
from etvsched.solvers.deadline import Deadline
from etvsched.solvers.incumbent import TIE

_ROUNDING = 1e-6  # s
# In turn: how many tasks on either side of one that does worse, and whether with their slots
_LOANS = (
    (0, False),
    (3, False),
    (10, False),
    (10, True),
    (30, True),
    (30, True),
    (100, True),
    (300, True),
)


def gains(objective: float, other: float) -> bool:
    """Whether an objective is lower than another by more than rounding."""
    return objective < other - max(_ROUNDING, TIE * objective)


class Undoing:
    """Holds the `best` schedule: of those as good as `found`, the one with the fewest changes."""

    def __init__(
        self, follower: Follower, planned: Sequence[PlannedTask], old: Draft, found: Schedule
    ) -> None:
        """Changes count against the `planned` tasks. `old` is the draft that carries on."""
        self._follower, self._planned, self._old, self._found = follower, planned, old, found
        self.best, self._draft, self._changes = found, _draft_of(found), self._count(found)

    def run(self, carried_on: Schedule, deadline: Deadline) -> Schedule:
        self._borrow(carried_on)
        # The same decisions may gain just as much by closing the gaps that cancelled tasks left.
        closed = None if deadline.passed else self._follower.follow(self._old, keep_times=False)
        if closed and not gains(self._found.objective, closed.objective):
            self._offer(_draft_of(closed))
        self._put_back(deadline)
        return self.best

    def _borrow(self, schedule: Schedule) -> None:
        """Give the old draft more and more of the solver's, where its `schedule` still does worse.

        This takes a few drafts only, and spares the most changes, so it has no deadline.
        """
        found, new, draft = self._found, _draft_of(self._found), dict(self._old)
        finishes = {step.task.id: step.finish for step in found.steps}
        for reach, with_slots in _LOANS:
            worse = {
                step.task.id
                for step in schedule.steps
                if step.finish > max(finishes[step.task.id], self._free_until(step)) + _ROUNDING
            }
            near = {*_around(schedule, worse, reach), *_around(found, worse, reach)}
            if with_slots:
                draft |= self._with_whole_stays({each: new[each] for each in near}, draft)
            else:
                draft |= {each: new[each]._replace(slot=draft[each].slot) for each in near}
            followed = self._follow(draft)
            if not followed or self._keeps(draft, followed) or len(near) == len(new):
                return
            schedule = followed

    def _free_until(self, step: Step) -> float:
        """The finish from which a task adds to the objective."""
        return min(self._found.rules.charged_from(step.task), self._found.makespan)

    def _with_whole_stays(self, lent: Draft, draft: Draft) -> Draft:
        """A retrieval that takes a new slot needs its store to take it too."""
        ids, stores = self._follower.scenario.ids, {}
        for _, store, retrieval in self._follower.scenario.stays:
            if store is not None and retrieval is not None and ids[retrieval] in lent:
                stores[ids[store]] = draft[ids[store]]._replace(slot=lent[ids[retrieval]].slot)
        return {**stores, **lent}

    def _put_back(self, deadline: Deadline) -> None:
        size = len(self._draft)
        while size and not deadline.passed:
            ids = [each for each in self.best.route.ids if self._draft[each] != self._old[each]]
            size, before = (min(size, len(ids)) + 1) // 2, self._changes
            for first in range(0, len(ids), max(size, 1)):
                for draft in self._with_old(ids[first : first + size]):
                    if deadline.passed:
                        return
                    if self._offer(draft):
                        break
            if size == 1 and self._changes == before:
                return

    def _with_old(self, ids: Sequence[str]) -> Iterator[Draft]:
        """The draft with these tasks as they were; for a single one, also with one decision so."""
        yield {**self._draft, **{each: self._old[each] for each in ids}}
        if len(ids) == 1:
            task, old = self._draft[ids[0]], self._old[ids[0]]
            times = task._replace(load_start=old.load_start, unload_start=old.unload_start)
            ways = task._replace(etv=old.etv), task._replace(gate=old.gate)
            for each in dict.fromkeys([*ways, task._replace(slot=old.slot), times]):
                if each != task:
                    yield {**self._draft, task.id: each}

    def _follow(self, draft: Draft) -> Schedule | None:
        moved = {each for each, task in draft.items() if task.slot != self._old[each].slot}
        return self._follower.follow(draft, first_choice=moved)

    def _offer(self, draft: Draft) -> bool:
        schedule = self._follow(draft)
        return schedule is not None and self._keeps(draft, schedule)

    def _keeps(self, draft: Draft, schedule: Schedule) -> bool:
        """Keep the draft if it is as good with no more changes, and return whether it was."""
        if gains(self._found.objective, schedule.objective):
            return False
        if (count := self._count(schedule)) > self._changes:
            return False
        self.best, self._draft, self._changes = schedule, draft, count
        return True

    def _count(self, schedule: Schedule) -> int:
        return sum(1 for _ in changes(self._planned, schedule.steps))


def _draft_of(schedule: Schedule) -> Draft:
    return {step.task.id: PlannedTask.of(step) for step in schedule.steps}


def _around(schedule: Schedule, tasks: Container[str], reach: int) -> Iterator[str]:
    """These tasks, and so many before and after each in the schedule."""
    ids, covered = schedule.route.ids, 0
    for place in (place for place, each in enumerate(ids) if each in tasks):
        yield from ids[max(place - reach, covered) : place + reach + 1]
        covered = place + reach + 1
