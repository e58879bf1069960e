"""Whether the rules of docs/rules.md go with the rest of a configuration."""

from collections.abc import Iterator, Sequence

from etvsched.inputs.settings.nodes import Node
from etvsched.model.scenario import Scenario


def check_cycle(scenario: Scenario, root: Node, places: Sequence[str]) -> Iterator[str]:
    """A message for each rule in use under `model.cycle: published`. `places` are the tasks'."""
    if scenario.rules.cycle != "published":
        return
    settings = {
        ("terminal", "clearing_time"): scenario.terminal.clearing_times,
        ("terminal", "gate_places"): scenario.terminal.gate_places,
        ("outages",): scenario.outages,
        ("model", "safety_margin"): scenario.rules.safety_margin,
    }
    used = {".".join(key): root.nearest(key).where for key, value in settings.items() if value}
    for task, place in zip(scenario.tasks, places, strict=True):
        if task.handling_time is not None:
            used.setdefault("a task's own handling_time", place)
        if task.priority != 1:
            used.setdefault("a task's priority", place)
    for name, where in used.items():
        yield (
            f"{where}: {name} cannot be used with model.cycle: published "
            f"({root.nearest(('model', 'cycle')).where}), which only reproduces the paper; "
            "set model.cycle to physical"
        )


def idle_settings(scenario: Scenario, root: Node) -> Iterator[str]:
    """A warning for each rule that is set, but lacks what it acts on."""
    if scenario.terminal.gate_places and not root.find(("terminal", "clearing_time")):
        where = root.nearest(("terminal", "gate_places")).where
        yield f"{where}: terminal.gate_places has no effect unless terminal.clearing_time is set"
    has_due = any(task.due is not None for task in scenario.tasks)
    if scenario.rules.safety_margin and scenario.tasks and not has_due:
        where = root.nearest(("model", "safety_margin")).where
        yield f"{where}: model.safety_margin has no effect, since no task has a due time"
