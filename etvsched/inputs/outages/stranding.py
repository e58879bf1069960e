"""Tasks that no plan can do, because of outages that have no end."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from etvsched.inputs.mistakes import shown
from etvsched.inputs.outages.reader import Outage, OutageList
from etvsched.model.outages import FOREVER, GateOutage, Outages, StrandedError, without_end
from etvsched.model.rail import Assignment, assignments_of
from etvsched.model.scenario import Scenario
from etvsched.model.stock import OPEN
from etvsched.model.task import Task
from etvsched.model.timing.timetable import Timetable, timed
from etvsched.wording import count

_MOST_NAMED = 5
_MOST_TIMED = 200  # tasks, those released last; the solver finds any other that is stranded


def check_stranded(scenario: Scenario, places: Sequence[str], outages: OutageList) -> Iterator[str]:
    """A message for each task that could not be done even as the only one. It names the cause."""
    lasting = [each for each in scenario.outages.all if each.end >= FOREVER]
    if not lasting:
        return
    tasks, after_all = scenario.tasks, max(each.begin for each in lasting)
    stranded = [job for job, task in enumerate(tasks) if not _options(scenario, task)]
    # A task is safe if it could still be done once every such outage has begun.
    doubtful = (
        job
        for job in sorted(
            {*range(len(tasks))} - {*stranded}, key=lambda j: -(tasks[j].release or 0)
        )
        if not _options(scenario, replace(tasks[job], release=after_all))
    )
    stranded += [j for j in islice(doubtful, _MOST_TIMED) if not _is_possible(scenario, tasks[j])]
    for job in sorted(stranded)[:_MOST_NAMED]:
        causes = without_end(list(map(outages.named, _causes(scenario, tasks[job], lasting))))
        yield f"{places[job]}: task {shown(tasks[job].id)} is made impossible by {causes}"
    if len(stranded) > _MOST_NAMED:
        yield f"the outages make {count(len(stranded) - _MOST_NAMED, 'more task')} impossible"


def _options(scenario: Scenario, task: Task) -> list[tuple[Task, Assignment]]:
    """The ways to do the task. An open slot counts as lying at the gate, which none can beat."""
    variants = [task]
    if task.slot == OPEN:
        gates = scenario.gates_of_kind(task)
        variants = [replace(task, slot=gates[g], gates=(g,)) for g in task.gates or gates]
    return [(each, option) for each in variants for option in assignments_of(scenario, each)]


def _is_possible(scenario: Scenario, task: Task) -> bool:
    for variant, option in _options(scenario, replace(task, after=())):
        alone = replace(scenario, tasks=(variant,), stock=None)
        try:
            timed(alone, partial(_do, variant, option))
        except StrandedError:
            continue
        return True
    return False


def _do(task: Task, option: Assignment, timetable: Timetable) -> None:
    for _ in "loading", "unloading":
        timetable.enter(timetable.next_of(task, option))
    timetable.schedule()


def _causes(scenario: Scenario, task: Task, lasting: list[Outage]) -> list[Outage]:
    """The outages without any one of which the task could be done, or else all that bear on it."""
    gates = task.gates or scenario.gates_of_kind(task)
    near = [each for each in lasting if not isinstance(each, GateOutage) or each.gate in gates]

    def without(outage: Outage) -> Scenario:
        kept = Outages(
            tuple(each for each in scenario.outages.gates if each != outage),
            tuple(each for each in scenario.outages.etvs if each != outage),
        )
        return replace(scenario, outages=kept)

    decisive = (each for each in near if _is_possible(without(each), task))
    return list(islice(decisive, _MOST_NAMED)) or near
