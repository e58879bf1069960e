"""Phrases that several reports share."""

from collections.abc import Mapping

from etvsched.experiment.store.manifest import CaseEntry
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import Results
from etvsched.report.table import as_text


def amount(results: Results, cost: float) -> str:
    """An instance file's costs have no unit."""
    return f"{cost:.3f} s" if results.manifest.scenarios else f"{cost:.12g}"


def cost_name(results: Results) -> str:
    scenarios = results.manifest.scenarios.values()
    if not scenarios:
        return "cost"
    has_dues = any(task.due is not None for scenario in scenarios for task in scenario.tasks)
    return "objective (s)" if has_dues else "total time (s)"


def bound_name(exact: Record) -> str:
    return "proven optimum" if exact.proof.optimal else "lower bound"


def swept(case: CaseEntry) -> dict[str, object]:
    return {name: value for name, value in case.labels.items() if name not in ("dim", "function")}


def describe(labels: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {as_text(value) or 'null'}" for name, value in labels.items())


def cycle_caveats(results: Results) -> list[str]:
    if all(scenario.rules.cycle == "physical" for scenario in results.manifest.scenarios.values()):
        return []
    return [
        "model.cycle: published starts inbound tasks at their slot. It yields the paper's "
        "numbers, but no ETV can run such a schedule. Use physical to plan real work."
    ]
