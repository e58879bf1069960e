"""Phrases that several reports share."""

from collections.abc import Iterable, Mapping

from etvsched.experiment.store.manifest import CaseEntry
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.table import as_text


def amount(results: Results, cost: float) -> str:
    """A cost as text: in seconds, or without a unit for an instance file."""
    return f"{cost:.3f} s" if results.manifest.scenarios else f"{cost:.12g}"


def cost_name(results: Results) -> str:
    """What the cost is called on an axis or in a title, with its unit."""
    scenarios = results.manifest.scenarios.values()
    if not scenarios:
        return "cost"
    has_dues = any(task.due is not None for scenario in scenarios for task in scenario.tasks)
    return "objective (s)" if has_dues else "total time (s)"


def bound_name(exact: Record) -> str:
    """What the solver's bound is called."""
    return "proven optimum" if exact.proof.optimal else "lower bound"


def swept(case: CaseEntry) -> dict[str, object]:
    """The values of the swept settings in this case, by dotted key."""
    return {name: value for name, value in case.labels.items() if name not in ("dim", "function")}


def describe(labels: Mapping[str, object]) -> str:
    """Settings as "name = value, …"."""
    return ", ".join(f"{name} = {as_text(value) or 'null'}" for name, value in labels.items())


def objective_settings(labels: Iterable[str]) -> list[str]:
    """Those of these settings that define the objective. Objectives compare only if they agree."""
    return [name for name in labels if name in ("model.safety_margin", "model.lateness_weight")]


def cycle_caveats(results: Results) -> list[str]:
    """A caveat if any scenario uses the published cycle, which no ETV can run."""
    if all(scenario.rules.cycle == "physical" for scenario in results.manifest.scenarios.values()):
        return []
    return [
        "model.cycle: published starts inbound tasks at their slot. It yields the paper's "
        "numbers, but no ETV can run such a schedule. Use physical to plan real work."
    ]
