"""Sentences on what a schedule means for the cargo."""

import math
from operator import attrgetter

from etvsched.model.proof import Proof
from etvsched.model.scenario import TIE_SECONDS, Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.report.schedule.clock import Clock, at_least, duration
from etvsched.report.schedule.gate_waits import gate_findings
from etvsched.wording import count, some

_MAX_STRETCHES_NAMED = 3
_NEGLIGIBLE_SECONDS = 0.001
_MIN_BACKLOG = 5  # late tasks in one stretch, from which it is worth naming


def outcome(scenario: Scenario, schedule: Schedule) -> list[str]:
    """Sentences on which tasks are late, how long they wait, and when the work ends."""
    return [*service(schedule), *operation(scenario, schedule)]


def service(schedule: Schedule) -> list[str]:
    """The sentences of `outcome` on the cargo: late tasks, slack and waiting."""
    return [*_lateness(schedule), *_margin(schedule), *_waits(schedule)]


def operation(scenario: Scenario, schedule: Schedule) -> list[str]:
    """The sentences of `outcome` on the ETVs: the time lost at gates, and the end of the work."""
    return [*gate_findings(scenario, schedule), _end(scenario, schedule)]


def objective(schedule: Schedule) -> list[str]:
    """A sentence on what the objective is made of, unless it is just the makespan."""
    parts = []
    for penalty in schedule.rules.penalties:
        if charged := schedule.charged_steps(penalty):
            weighted = any(penalty.factor(step.task) != 1 for step in charged)
            parts.append(penalty.in_words(schedule.seconds_of(penalty), weighted))
    terms = ", plus ".join(parts)
    return [f"Objective: {schedule.objective:.3f} s, the total time plus {terms}."] * bool(parts)


def overload(scenario: Scenario, proof: Proof) -> list[str]:
    """A sentence on the periods with more work than any schedule can do, if there are any."""
    if not proof.overloads:
        return []
    clock, size = Clock.of(scenario.rules), len(scenario.starts)
    worst = max(proof.overloads, key=lambda each: each.work - size * (each.end - each.begin))
    others = [clock.stretch(each.begin, each.end) for each in proof.overloads if each != worst]
    etvs = "one ETV" if size == 1 else f"{size} ETVs"
    available = size * (worst.end - worst.begin)
    return [
        f"The work exceeds what {etvs} can do {clock.stretch(worst.begin, worst.end)}: the tasks "
        f"that are both released and due then need {at_least(worst.work - available, available)} "
        f"more ETV time than the {duration(available)} available."
        + f" It also does {some(others, _MAX_STRETCHES_NAMED, '; ')}."
        * bool(others)
    ]


def backlog(scenario: Scenario, schedule: Schedule) -> list[str]:
    """A sentence on the unbroken period in which most tasks are overdue, if they are many."""
    periods: list[list[Step]] = []
    until = 0.0
    for step in sorted((s for s in schedule.steps if s.tardiness), key=_due):
        if not periods or _due(step) > until:
            periods.append([])
        periods[-1].append(step)
        until = max(until, step.finish)
    if len(worst := max(periods, key=len, default=[])) < _MIN_BACKLOG:
        return []
    hours = Clock.of(scenario.rules).stretch(_due(worst[0]), max(s.finish for s in worst))
    return [
        f"This schedule does not keep up with the work {hours}: "
        f"{len(worst):,} of the late tasks are overdue then."
    ]


def unavoidable(schedule: Schedule, proof: Proof) -> str:
    """A sentence on the total tardiness, and how much of it is proven unavoidable."""
    total = f"The lateness adds up to {duration(schedule.total_tardiness)}"
    if not proof.least_tardiness:
        return f"{total}, none of it proven unavoidable."
    if schedule.total_tardiness - proof.least_tardiness < _NEGLIGIBLE_SECONDS:
        return f"{total}, and that much is unavoidable."
    least = at_least(proof.least_tardiness, schedule.total_tardiness)
    return f"{total}, of which {least} is unavoidable."


def is_timed(scenario: Scenario) -> bool:
    """Whether any task has a release or a due time."""
    return any(task.release is not None or task.due is not None for task in scenario.tasks)


def has_releases(scenario: Scenario) -> bool:
    """Whether any task is released after the start, so that the last release may fix the end."""
    return any((task.release or 0.0) > 0 for task in scenario.tasks)


def _lateness(schedule: Schedule) -> list[str]:
    if not (late := [step for step in schedule.steps if step.tardiness]):
        if not (with_due := [step for step in schedule.steps if step.task.due is not None]):
            return []
        closest = min(with_due, key=_slack)
        slack = duration(max(round(_slack(closest), 6), 0.0))
        return [f"Every task is on time. The least slack: task {_name(closest)}, {slack}."]
    worst = max(late, key=attrgetter("tardiness"))
    by = f"{_name(worst)} by {duration(worst.tardiness)}"
    if len(late) == 1:
        return [f"1 task late: {by}."]
    return [f"{len(late):,} tasks late, of {len(schedule.steps):,}. The worst: task {by}."]


def _margin(schedule: Schedule) -> list[str]:
    margin = schedule.rules.safety_margin
    if not margin or schedule.least_slack is None:
        return []
    on_time = (step for step in schedule.steps if not step.tardiness)
    close = sum(_slack(step) < margin - _NEGLIGIBLE_SECONDS for step in on_time)
    other = " other" * bool(schedule.late_tasks)
    tasks = (
        f"{close:,}{other} task{'s end' if close > 1 else ' ends'}"
        if close
        else f"No{other} task ends"
    )
    return [f"{tasks} within the safety margin of {duration(margin)}."]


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
    clock, end = Clock.of(scenario.rules), schedule.makespan
    tasks = count(len(schedule.steps), "task")
    if scenario.fleet:
        tasks += f" on {scenario.fleet.size} ETVs"
    when = f"at {clock.moment(end)}" if clock.start_time else f"after {duration(end)}"
    return f"The work ends {when}. Total time for {tasks}: {end:.3f} s."


def _name(step: Step) -> str:
    task = step.task
    return f"{task.id} ({task.load})" if task.load and task.load != task.id else task.id


def _slack(step: Step) -> float:
    return math.inf if step.task.due is None else step.task.due - step.finish


def _due(step: Step) -> float:
    """The due time, but 0 for a task that is overdue at the start."""
    return max(step.task.due or 0.0, 0.0)
