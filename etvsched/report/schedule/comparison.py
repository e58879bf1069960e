"""A schedule beside those made without a solver, by what matters on a day with release times."""

from collections.abc import Mapping

from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.schedule.clock import duration
from etvsched.report.schedule.gate_waits import total_time_lost
from etvsched.report.table import Row, Table
from etvsched.wording import count, listed

FIRST_COME, TABLE_ORDER = "first come, first served", "the table's order"

_NOTABLE = 0.01  # of the makespan; the last release may leave room for no more
_DUE_COLUMNS = "late_tasks", "total_lateness", "least_slack"
_NOTE = "Slack: from a task's finish to its due time. Wait: from its release until it is loaded."
_FIRST_COME_NOTE = (
    "First come, first served is the policy fifo of simulate. It learns of each task only at its "
    "release, while the solver knows all from the start."
)
_NO_FIRST_COME_NOTE = "For first come, first served, use simulate --policies fifo."


def measures(scenario: Scenario, schedule: Schedule) -> Row:
    """What a planner compares schedules by, the most important first. Times are in seconds."""
    return {
        "late_tasks": len(schedule.late_tasks),
        "total_lateness": schedule.total_tardiness,
        "least_slack": schedule.least_slack,
        "mean_wait": schedule.mean_wait,
        "longest_wait": max(step.wait for step in schedule.steps),
        **total_time_lost(scenario, schedule),
        "total_time": schedule.makespan,
        "objective": schedule.objective,
    }


def comparison_table(
    scenario: Scenario, schedule: Schedule, others: Mapping[str, Schedule]
) -> Table:
    """A row of `measures` for the schedule, and one for each of the others, by name."""
    named = {"this one": schedule, **others}
    rows = [{"schedule": name, **measures(scenario, each)} for name, each in named.items()]
    unused = _DUE_COLUMNS if schedule.least_slack is None else ()
    columns = [name for name in rows[0] if name not in unused]
    notes = _NOTE, _FIRST_COME_NOTE if FIRST_COME in others else _NO_FIRST_COME_NOTE
    return Table.of(f"Beside {next(iter(others))} (s)", rows, columns).styled(".1f", *notes)


def comparison_finding(schedule: Schedule, name: str, other: Schedule) -> str:
    """A sentence on how the `other` schedule would do."""
    results = []
    if (slack := other.least_slack) is not None:
        if late := len(other.late_tasks):
            worst = "the worst " * (late > 1)
            results.append(f"{count(late, 'task')} late ({worst}by {duration(-slack)})")
        else:
            results += ["no task late", f"a least slack of {duration(max(slack, 0.0))}"]
    results.append(f"a mean wait of {duration(other.mean_wait)}")
    longer = other.makespan - schedule.makespan
    if abs(longer) > _NOTABLE * schedule.makespan:
        results.append(f"an end {duration(abs(longer))} {'later' if longer > 0 else 'sooner'}")
    return f"By comparison, {name} gives {listed(results)}."
