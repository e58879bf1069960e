"""The rules on each task's ETV, gate and times."""

from collections.abc import Iterator

from etvsched.model.layout import Position
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule, Step
from etvsched.model.task import Task

SECONDS = 1e-6  # of rounding


def as_given(scenario: Scenario, step: Step) -> Task:
    """The scenario's own task: a schedule's copy of it proves nothing."""
    return scenario.tasks[scenario.index_of[step.task.id]]


def operations(scenario: Scenario, step: Step) -> list[tuple[Position, float, float]]:
    """The position, start and end of a step's loading, and of its unloading."""
    task, (pickup, dropoff) = as_given(scenario, step), scenario.ends(step.task, step.gate)
    loading = pickup, step.load_start, step.load_start + scenario.handling_time(task)
    return [loading, (dropoff, step.finish - scenario.handling_time(task, True), step.finish)]


def planned(schedule: Schedule) -> list[Step]:
    """The steps that are not history."""
    return [step for step in schedule.steps if not step.begun]


def allowed_etvs_and_gates(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """A task uses an ETV and a gate that its row allows."""
    for step in planned(schedule):
        task = as_given(scenario, step)
        if step.etv not in (task.etvs or range(1, len(scenario.starts) + 1)):
            yield f"task {task.id!r} may not use ETV {step.etv}"
        if step.gate not in (task.gates or scenario.gates_of_kind(task)):
            yield f"task {task.id!r} may not use gate {step.gate!r}"


def releases(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """No task is loaded before its release, nor set off for before the moment of replanning."""
    now = schedule.route.now or 0.0
    for step in planned(schedule):
        # An ETV of a fleet may already be on its way, after giving way.
        if now and step.load_start - step.empty * (not scenario.fleet) < now - SECONDS:
            yield f"task {step.task.id!r} is begun before {now:.3f} s"
        if step.load_start < (as_given(scenario, step).release or 0.0) - SECONDS:
            yield f"task {step.task.id!r} is loaded before its release"


def precedence(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """A task is loaded only once all that it must follow are unloaded."""
    step_of = {scenario.index_of[step.task.id]: step for step in schedule.steps}
    for earlier, later in scenario.precedence:
        if (
            step_of[later].load_start < step_of[earlier].finish - SECONDS
            and not step_of[later].begun
        ):
            first, second = scenario.ids[earlier], scenario.ids[later]
            yield f"task {second!r} is loaded before task {first!r} is unloaded"


def travel_times(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """An ETV does one thing at a time, and both its axes have time to get to the next."""
    last = dict(enumerate(zip(scenario.starts, scenario.state.free, strict=True), 1))
    for step in schedule.steps:
        here, free = last[step.etv]
        for there, start, end in operations(scenario, step):
            if start < free + scenario.move_time(here, there) - SECONDS and not step.begun:
                yield (
                    f"at {start:.3f} s, for task {step.task.id!r}, ETV {step.etv} is still busy, "
                    f"or it or its lift is still on the way to {there}"
                )
            here, free = there, end
        last[step.etv] = here, free


def tardiness(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """The schedule is charged for each second that a task ends late, at the task's priority."""
    for step in schedule.steps:
        task = as_given(scenario, step)
        late = 0.0 if task.due is None else max(step.finish - task.due, 0.0)
        if abs(step.tardiness - late) > SECONDS or step.task.priority != task.priority:
            yield f"task {step.task.id!r} is charged the wrong tardiness"
