"""From the terminal, ETVs, rules, stock and tasks of a configuration to a scenario."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_ETVS
from etvsched.inputs.loading.rule_checks import check_cycle, idle_settings
from etvsched.inputs.loading.table_contents import TableContents, TableContentsReader
from etvsched.inputs.loading.table_settings import read_table_settings
from etvsched.inputs.mistakes import Mistakes
from etvsched.inputs.outages.parking import check_arrivals, check_clearances
from etvsched.inputs.outages.reader import OutageList, read_outages
from etvsched.inputs.outages.stranding import check_stranded
from etvsched.inputs.settings.fleet import FleetSection
from etvsched.inputs.settings.nodes import Node, assign
from etvsched.inputs.settings.sections import (
    EtvSection,
    GatesSection,
    ModelSection,
    RackSection,
    TerminalSection,
    resolved,
)
from etvsched.inputs.settings.validation import check_section
from etvsched.inputs.stock.capacity import check_capacity
from etvsched.inputs.tasks.known_terminal import KnownTerminal
from etvsched.inputs.tasks.reach import check_reach
from etvsched.inputs.tasks.task_order import about_order, check_order_of_loads
from etvsched.inputs.values.timestamps import parse_start
from etvsched.model.layout import Position
from etvsched.model.scenario import Rules, Scenario

SCENARIO_KEYS = ("terminal", "etv", "fleet", "model", "table", "tasks", "stock", "outages")


class LoadedScenario(NamedTuple):
    scenario: Scenario
    settings: dict[str, object]  # the sections that it was built from, as in `Config.settings`
    warnings: tuple[str, ...]
    contents: TableContents
    outages: OutageList


class ScenarioReader:
    """Builds scenarios and caches them, so that the points of a sweep share equal ones.

    In `replanning`, news of an outage may come too late, so nobody need be in time for one.
    """

    def __init__(self, replanning: bool = False) -> None:
        self._replanning = replanning
        self._tables = TableContentsReader()
        self._scenarios: dict[object, LoadedScenario] = {}
        self._begun: frozenset[str] = frozenset()

    def keeping(self, begun: frozenset[str]) -> "ScenarioReader":
        """A reader of the same tables, for a replan that keeps these tasks of skipped rows."""
        reader = ScenarioReader(replanning=True)
        reader._tables, reader._begun = self._tables, begun
        return reader

    def read(self, root: Node, with_tasks: bool = True, with_stock: bool = True) -> LoadedScenario:
        mistakes, rack = Mistakes(), _rack_size(root)
        terminal = etv = model = vehicles = fleet = None
        with mistakes.collect():
            terminal = check_section(TerminalSection, "terminal", root, rack)
        with mistakes.collect():
            vehicles = check_section(FleetSection, "fleet", root, rack)
            fleet = vehicles.build(terminal.build(), root) if terminal else None
        with mistakes.collect():
            etv = check_section(EtvSection, "etv", _with_start(root, vehicles), rack)
        with mistakes.collect():
            model = check_section(ModelSection, "model", root)
        known, contents = _known_terminal(root, rack, terminal, vehicles), TableContents()
        with mistakes.collect():
            if with_tasks:
                contents = self._tables.read(
                    root, known, model.build() if model else _lenient_rules(root), self._begun
                )
            elif with_stock:
                contents = self._tables.read_stock(root, known)
        mistakes.raise_any()
        assert terminal and etv and model and vehicles

        vehicle = etv.build()
        starts = fleet.starts if fleet else vehicles.starts or (vehicle.start,)
        vehicles = vehicles.model_copy(update={"size": len(starts), "starts": starts})
        settings = resolved({"terminal": terminal, "etv": etv, "fleet": vehicles, "model": model})
        listed = root.entries.get("outages")
        key = repr(settings), id(contents), repr(listed and listed.plain())
        if key not in self._scenarios:
            tasks, places, warnings = contents.task_list
            vehicle = replace(vehicle, start=starts[0])
            built = replace(terminal.build(), slot_format=contents.slot_format)
            scenario = Scenario(built, vehicle, tasks, model.build(), fleet, contents.stock)
            if scenario.stock:
                if cycles := list(check_order_of_loads(scenario, places)):
                    mistakes.add(*cycles, *about_order(warnings))
                mistakes.add(*check_capacity(scenario, known, places))
            elif known.zones:
                where = root.nearest(("terminal", "zones")).where
                warnings += (f"{where}: terminal.zones has no effect unless stock is set",)
            mistakes.add(*check_reach(scenario, places))
            with mistakes.collect():
                date_order = read_table_settings(root, rack).date_order if listed else None
                outages = read_outages(listed, scenario, date_order)
                if outages.outages:
                    scenario = replace(scenario, outages=outages.outages)
                    settings["outages"] = outages.as_settings()
            mistakes.add(*check_cycle(scenario, root, places))
            mistakes.raise_any()
            self._check_outages(scenario, places, outages)
            warnings += (*outages.warnings, *idle_settings(scenario, root))
            self._scenarios[key] = LoadedScenario(scenario, settings, warnings, contents, outages)
        return self._scenarios[key]

    def _check_outages(
        self, scenario: Scenario, places: Sequence[str], outages: OutageList
    ) -> None:
        """Each check relies on those before it."""
        checks = [check_clearances(scenario, outages)]
        if not self._replanning:
            checks += check_arrivals(scenario, outages), check_stranded(scenario, places, outages)
        for check in checks:
            mistakes = Mistakes()
            mistakes.add(*check)
            mistakes.raise_any()


def known_terminal(root: Node) -> KnownTerminal:
    """As much of the terminal as is valid."""
    rack, terminal, vehicles = _rack_size(root), None, None
    with suppress(InputError):
        terminal = check_section(TerminalSection, "terminal", root, rack)
        vehicles = check_section(FleetSection, "fleet", root, rack)
    return _known_terminal(root, rack, terminal, vehicles)


def _rack_size(root: Node) -> Position | None:
    with suppress(InputError):  # reported with the whole section
        rack = check_section(RackSection, "terminal", root)
        return Position(rack.rows, rack.layers, rack.columns)
    return None


def _with_start(root: Node, vehicles: FleetSection | None) -> Node:
    """`etv.start` may be left out where the fleet says where the ETVs start."""
    etv = root.entries.get("etv")
    if not etv or not etv.entries or "start" in etv.entries:
        return root
    if vehicles and not vehicles.starts and vehicles.count == 1:
        return root
    start = str(vehicles.starts[0]) if vehicles and vehicles.starts else "1-1-1"
    return assign(root, ("etv", "start"), Node(start, etv.source))


def _known_terminal(
    root: Node,
    rack: Position | None,
    terminal: TerminalSection | None,
    vehicles: FleetSection | None,
) -> KnownTerminal:
    """The valid parts of the terminal, so that a faulty section hides no mistake in the tables."""
    gates: GatesSection | None = terminal
    with suppress(InputError):
        gates = terminal or check_section(GatesSection, "terminal", root, rack)
    stock = root.entries.get("stock")
    return KnownTerminal(
        rack,
        gates.entrances if gates else {},
        gates.exits if gates else {},
        terminal.zones if terminal else None,
        vehicles.count if vehicles else MAX_ETVS,
        has_stock=stock is not None and stock.value is not None,
    )


def _lenient_rules(root: Node) -> Rules:
    """Rules under which a faulty `model` section causes no false complaints about the tasks."""
    rules = Rules(slot_order="ignore")
    start, zone = (root.find(("model", key)) for key in ("start_time", "time_zone"))
    with suppress(InputError):
        if start and isinstance(start.value, str):
            rules = replace(rules, start_time=parse_start(start.value))
    return replace(rules, time_zone="UTC") if zone and zone.value else rules
