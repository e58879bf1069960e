"""The check that every schedule passes before it is stored.

Each rule is a function that takes it as the manual states it, and yields a sentence for each
breach. None of them shares any reasoning with the timer or a solver. The tasks that had begun
before a schedule was replanned are history: they bind the others, but break no rule themselves.
"""

from collections.abc import Callable, Iterator

from etvsched.errors import RunError
from etvsched.model.checking import gates, motions, parking, stock, tasks
from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule

Rule = Callable[[Scenario, Schedule], Iterator[str]]

RULES: tuple[Rule, ...] = (
    tasks.allowed_etvs_and_gates,
    tasks.releases,
    tasks.precedence,
    tasks.travel_times,
    tasks.tardiness,
    motions.continuous_moves,
    motions.at_rest_while_handling,
    motions.clearance,
    gates.clearing,
    gates.gate_outages,
    parking.etv_outages,
    parking.breakdowns,
    stock.allowed_slots,
    stock.one_load_in_a_slot,
    stock.one_task_at_a_time,
)


def check(scenario: Scenario, schedule: Schedule) -> Schedule:
    """Return the schedule, or raise RunError if it breaks a rule."""
    if fault := next(faults(scenario, schedule), None):
        raise RunError(
            f"a schedule failed its check: {fault}. "
            "This is a fault in etvsched; please report it with your input"
        )
    return schedule


def faults(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """Each breach of a rule."""
    if sorted(step.task.id for step in schedule.steps) != sorted(scenario.ids):
        yield "it does not hold every task once"
        return
    for rule in RULES:
        yield from rule(scenario, schedule)
