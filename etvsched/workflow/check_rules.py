"""What `check` shows of gates that need clearing, outages, priorities and the safety margin."""

from collections import defaultdict
from collections.abc import Iterator

from etvsched.model.layout import Terminal
from etvsched.model.outages import FOREVER, EtvOutage, GateOutage, parking_place
from etvsched.model.scenario import Scenario
from etvsched.report.schedule.clock import Clock, duration
from etvsched.report.table import Prose, Row, Table
from etvsched.wording import some


def rule_data(scenario: Scenario) -> dict[str, object]:
    """The settings as they were read, for `--json`."""
    return {
        "clearing_times": scenario.terminal.clearing_times,
        "gate_places": scenario.terminal.gate_places,
        "safety_margin": scenario.rules.safety_margin,
    }


def rule_tables(scenario: Scenario) -> Iterator[Table]:
    """The gates that need clearing, and the outages, if there are any."""
    terminal = scenario.terminal
    alike: dict[tuple[float, int], list[str]] = defaultdict(list)
    for gate, seconds in terminal.clearing_times.items():
        alike[seconds, terminal.gate_places.get(gate, 1)].append(gate)
    if alike:
        rows: list[Row] = [
            {"gates": Prose(some(gates, 16)), "clearing_time": seconds, "places": places}
            for (seconds, places), gates in alike.items()
        ]
        yield Table.of("Gates that need clearing (s)", rows).styled(".1f")
    if scenario.outages:
        clock = Clock.of(scenario.rules)
        by_begin = sorted(scenario.outages.all, key=lambda each: each.begin)
        rows = [_outage_row(each, clock, terminal) for each in by_begin]
        columns = [name for name in rows[0] if name != "parks" or scenario.outages.etvs]
        yield Table.of("Outages" if clock.start_time else "Outages (s)", rows, columns)


def rule_findings(scenario: Scenario) -> Iterator[str]:
    """A sentence each on the tasks' own handling times, their priorities and the margin."""
    if times := [task.handling_time for task in scenario.tasks if task.handling_time is not None]:
        yield f"Tasks with their own handling time: {len(times):,}, of {_span(times)} s."
    if priorities := [task.priority for task in scenario.tasks if task.priority != 1]:
        yield (
            f"Tasks with their own priority: {len(priorities):,}, of {_span(priorities)}. "
            "The others have 1; the higher it is, the more a task's lateness counts."
        )
    if margin := scenario.rules.safety_margin:
        yield f"Plans aim to end each task {duration(margin)} before it is due."


def _outage_row(outage: GateOutage | EtvOutage, clock: Clock, terminal: Terminal) -> Row:
    def moment(seconds: float) -> object:
        return clock.cell(seconds) if clock.start_time else f"{seconds:.1f}"

    end = moment(outage.end) if outage.end < FOREVER else "no end"
    times = {"from": moment(outage.begin), "to": end}
    if isinstance(outage, GateOutage):
        return {"of": f"gate {outage.gate}", **times, "parks": None}
    parks = parking_place(outage.at, terminal) if outage.at else "where its last task ended"
    return {"of": f"ETV {outage.etv}", **times, "parks": parks}


def _span(values: list[float]) -> str:
    least, most = min(values), max(values)
    return f"{least:g}" if least == most else f"{least:g} to {most:g}"
