"""What a schedule means for the cargo, in a planner's words and order."""

from operator import attrgetter

from etvsched.model.proof import Proof
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.report.schedule.clock import Clock, at_least, duration
from etvsched.wording import count, some

_MOST_STRETCHES_NAMED = 3
_UNSEEN_SECONDS = 0.001
_LEAST_PILE = 5  # late tasks in one stretch, from which it is worth naming


def outcome(scenario: Scenario, schedule: Schedule) -> list[str]:
    """Who is late, how long cargo waits, and when the work ends."""
    return [*_lateness(schedule), *_waits(schedule), _end(scenario, schedule)]


def overload(scenario: Scenario, proof: Proof) -> list[str]:
    """When no schedule can keep up."""
    if not proof.overloads:
        return []
    clock, size = Clock(scenario.rules.start_time), len(scenario.starts)
    worst = max(proof.overloads, key=lambda each: each.work - size * (each.end - each.begin))
    others = [clock.stretch(each.begin, each.end) for each in proof.overloads if each != worst]
    etvs = "one ETV" if size == 1 else f"{size} ETVs"
    available = size * (worst.end - worst.begin)
    return [
        f"The work exceeds what {etvs} can do {clock.stretch(worst.begin, worst.end)}: the tasks "
        f"that are both released and due then need {at_least(worst.work - available)} "
        f"more ETV time than the {duration(available)} available."
        + f" It also does {some(others, _MOST_STRETCHES_NAMED, '; ')}."
        * bool(others)
    ]


def pile_up(scenario: Scenario, schedule: Schedule) -> list[str]:
    """Where this schedule falls behind, for a day that is not proven overloaded."""
    piles: list[list[Step]] = []
    until = 0.0
    for step in sorted((s for s in schedule.steps if s.tardiness), key=_due):
        if not piles or _due(step) > until:
            piles.append([])
        piles[-1].append(step)
        until = max(until, step.finish)
    if len(pile := max(piles, key=len, default=[])) < _LEAST_PILE:
        return []
    hours = Clock(scenario.rules.start_time).stretch(_due(pile[0]), max(s.finish for s in pile))
    return [
        f"This schedule does not keep up with the work {hours}: "
        f"{len(pile):,} of the late tasks are overdue then."
    ]


def unavoidable(schedule: Schedule, proof: Proof) -> str:
    total = f"The lateness adds up to {duration(schedule.total_tardiness)}"
    if not proof.least_tardiness:
        return f"{total}, none of it proven unavoidable."
    if schedule.total_tardiness - proof.least_tardiness < _UNSEEN_SECONDS:
        return f"{total}, and that much is unavoidable."
    return f"{total}, of which {at_least(proof.least_tardiness)} is unavoidable."


def is_timed(scenario: Scenario) -> bool:
    return any(task.release is not None or task.due is not None for task in scenario.tasks)


def _lateness(schedule: Schedule) -> list[str]:
    if not (late := [step for step in schedule.steps if step.tardiness]):
        has_dues = any(step.task.due is not None for step in schedule.steps)
        return ["Every task is on time."] * has_dues
    worst = max(late, key=attrgetter("tardiness"))
    by = f"{_name(worst)} by {duration(worst.tardiness)}"
    if len(late) == 1:
        return [f"1 task late: {by}."]
    return [f"{len(late):,} tasks late, of {len(schedule.steps):,}. The worst: task {by}."]


def _waits(schedule: Schedule) -> list[str]:
    if all(step.task.release is None for step in schedule.steps):
        return []
    longest = max(schedule.steps, key=attrgetter("wait"))
    if longest.wait <= TIE_SECONDS:
        return ["No task has to wait."]
    return [
        f"The mean wait is {duration(schedule.mean_wait)}. "
        f"The longest wait: task {_name(longest)}, {duration(longest.wait)}."
    ]


def _end(scenario: Scenario, schedule: Schedule) -> str:
    clock, end = Clock(scenario.rules.start_time), schedule.makespan
    tasks = count(len(schedule.steps), "task")
    if scenario.fleet:
        tasks += f" on {scenario.fleet.size} ETVs"
    when = f"at {clock.moment(end)}" if clock.start_time else f"after {duration(end)}"
    return f"The work ends {when}. Total time for {tasks}: {end:.3f} s."


def _name(step: Step) -> str:
    task = step.task
    return f"{task.id} ({task.load})" if task.load and task.load != task.id else task.id


def _due(step: Step) -> float:
    """No earlier than the start, at which a task may be overdue already."""
    return max(step.task.due or 0.0, 0.0)
