"""Whether a user's order holds every task once, and keeps every precedence."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from etvsched.errors import InputError
from etvsched.model.scenario import Scenario
from etvsched.wording import some

_MOST_NAMED = 10


def check_order(scenario: Scenario, order: Sequence[int]) -> None:
    """Raise InputError unless the tasks with these indices can be done in this order."""

    def reason(earlier: int, later: int) -> str:
        task = scenario.tasks[later]
        if scenario.ids[earlier] in task.after:
            return "its `after` column says so"
        if task.load is not None and task.load == scenario.tasks[earlier].load:
            return f"both move the load {task.load!r}"
        if scenario.stock:
            return f"slot {task.slot} holds the load {scenario.tasks[earlier].load!r} until then"
        return f"both use slot {task.slot} and model.slot_order is listed"

    check_sequence(scenario.ids, scenario.precedence, order, reason)


def check_sequence(
    ids: Sequence[str],
    precedence: Iterable[Sequence[int]],
    order: Sequence[int],
    reason: Callable[[int, int], str],
) -> None:
    """Raise with all that is wrong. `reason(earlier, later)` says why a pair has its order."""
    count, mistakes = Counter(order), []
    if missing := [ids[index] for index in range(len(ids)) if index not in count]:
        mistakes.append(f"the route leaves out {_some(missing)}; it must hold every task once")
    if repeated := [ids[index] for index, times in count.items() if times > 1]:
        mistakes.append(f"the route repeats {_some(repeated)}; it must hold every task once")
    if mistakes:
        raise InputError(*mistakes)
    place = {index: step for step, index in enumerate(order)}
    broken = [(earlier, later) for earlier, later in precedence if place[earlier] > place[later]]
    mistakes = [
        f"task {ids[later]!r} must come after task {ids[earlier]!r}: {reason(earlier, later)}"
        for earlier, later in broken[:_MOST_NAMED]
    ]
    if len(broken) > _MOST_NAMED:
        mistakes.append(f"the route breaks {len(broken) - _MOST_NAMED:,} more such rules")
    if mistakes:
        raise InputError(*mistakes)


def _some(ids: list[str]) -> str:
    return f"task{'s' * (len(ids) > 1)} {some(list(map(repr, ids)), _MOST_NAMED)}"
