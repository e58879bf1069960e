"""A report's content, independent of the format that it is written in."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from etvsched.model.scenario import Scenario
from etvsched.model.schedule import Schedule
from etvsched.report.table import Table


class Plot(NamedTuple):
    """A figure that is yet to be drawn."""

    name: str  # of its file, without ".png"
    caption: str
    draw: Callable[[Any], None]  # on a matplotlib figure
    in_latex: bool = False


class Replay(NamedTuple):
    """A schedule that the page can animate."""

    name: str
    scenario: Scenario
    schedule: Schedule


@dataclass
class Report:
    """All that a command reports: on the console, on the page, in files and as JSON."""

    title: str
    findings: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)  # what one must know to read the findings
    tables: list[Table] = field(default_factory=list)  # those that the findings rest on
    details: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    replays: list[Replay] = field(default_factory=list)  # the page starts with the first
    csv_files: dict[str, Table] = field(default_factory=dict)  # by name, without ".csv"
    data: dict[str, Any] = field(default_factory=dict)  # for `--json` and the Python API
    gaps: dict[str, float] = field(default_factory=dict)  # in percent, for `--max-gap`


def to_plain(value: Any) -> Any:
    """Nested data as JSON's types. A number that no float can hold becomes None."""
    if isinstance(value, dict):
        return {name: to_plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        number = float(value)
        return number if math.isfinite(number) and bool(number) == bool(value) else None
    return value
