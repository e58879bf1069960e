"""From the terminal, ETVs, rules, stock and tasks of a configuration to a scenario."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_ETVS
from etvsched.inputs.mistakes import Mistakes
from etvsched.inputs.settings.fleet import FleetSection
from etvsched.inputs.settings.nodes import Node, assign
from etvsched.inputs.settings.sections import (
    EtvSection,
    GatesSection,
    ModelSection,
    RackSection,
    TableSection,
    TerminalSection,
    resolved,
)
from etvsched.inputs.settings.validation import check_section
from etvsched.inputs.stock.capacity import check_capacity, check_rack_size
from etvsched.inputs.stock.loads import follow_loads
from etvsched.inputs.stock.opening import read_opening
from etvsched.inputs.table_files import TableFiles
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import STOCK, task_schema
from etvsched.inputs.tasks.layout import Layout
from etvsched.inputs.tasks.reach import check_reach
from etvsched.inputs.tasks.task_order import check_order_of_loads
from etvsched.inputs.tasks.task_rows import TaskList, read_tasks
from etvsched.inputs.values.timestamps import parse_start
from etvsched.terminal.layout import Position
from etvsched.terminal.scenario import Rules, Scenario
from etvsched.terminal.stock import Stock

SCENARIO_KEYS = ("terminal", "etv", "fleet", "model", "table", "tasks", "stock")
_LEAVE_SLOTS_OPEN = (
    "to have the slots chosen, set stock to a table of what the rack holds, or to [] if it is empty"
)


class Site(NamedTuple):
    scenario: Scenario
    settings: dict[str, object]
    warnings: tuple[str, ...]


class _Work(NamedTuple):
    task_list: TaskList
    stock: Stock | None = None


_NO_WORK = _Work(TaskList((), (), ()))


class ScenarioReader:
    """Remembers its work, so that the points of a sweep read a table once and share scenarios."""

    def __init__(self) -> None:
        self._files = TableFiles()
        self._works: dict[object, _Work] = {}
        self._sites: dict[object, Site] = {}

    def read(self, root: Node, with_tasks: bool = True) -> Site:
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
        layout, work = _layout(root, rack, terminal, vehicles), _NO_WORK
        if with_tasks:
            with mistakes.collect():
                work = self._work(root, layout, model.build() if model else _lenient_rules(root))
        elif layout.has_stock or layout.zones:
            work = work._replace(stock=Stock({}, dict(layout.zones or {})))
        mistakes.raise_any()
        assert terminal and etv and model and vehicles

        vehicle = etv.build()
        starts = fleet.starts if fleet else vehicles.starts or (vehicle.start,)
        vehicles = vehicles.model_copy(update={"size": len(starts), "starts": starts})
        settings = resolved({"terminal": terminal, "etv": etv, "fleet": vehicles, "model": model})
        key = repr(settings), id(work)
        if key not in self._sites:
            tasks, places, warnings = work.task_list
            vehicle = replace(vehicle, start=starts[0])
            scenario = Scenario(terminal.build(), vehicle, tasks, model.build(), fleet, work.stock)
            if scenario.stock:
                mistakes.add(*check_order_of_loads(scenario, places))
                mistakes.add(*check_capacity(scenario, layout, places))
            elif layout.zones:
                where = root.nearest(("terminal", "zones")).where
                warnings += (f"{where}: terminal.zones has no effect unless stock is set",)
            mistakes.add(*check_reach(scenario, places))
            mistakes.raise_any()
            self._sites[key] = Site(scenario, settings, warnings)
        return self._sites[key]

    def _work(self, root: Node, layout: Layout, rules: Rules) -> _Work:
        options, mistakes = check_section(TableSection, "table", root), Mistakes()
        table = in_stock = None
        if layout.has_stock:
            with mistakes.collect(f"{root.nearest(('stock',)).where}: stock"):
                check_rack_size(layout)
            with mistakes.collect():
                on_its_sheet = options.model_copy(update={"sheet": options.stock_sheet})
                in_stock = self._files.read(root, "stock", STOCK, on_its_sheet)
        with mistakes.collect():
            table = self._task_table(root, layout, options)
        key = id(table), id(in_stock), repr(layout), rules.slot_order, rules.start_time
        if key in self._works:
            return self._works[key]

        opening = None
        with mistakes.collect():
            opening = read_opening(in_stock, layout, options) if in_stock else None
        with mistakes.collect():
            task_list = read_tasks(table, layout, rules, options) if table else None
        mistakes.raise_any()
        assert task_list
        work = _Work(task_list)
        if opening and layout.zones is not None:
            stock = Stock(opening.loads, dict(layout.zones))
            work = _Work(follow_loads(task_list, opening, layout), stock)
        return self._works.setdefault(key, work)

    def _task_table(self, root: Node, layout: Layout, options: TableSection) -> Table:
        def read(with_stock: bool) -> Table:
            return self._files.read(
                root, "tasks", task_schema(layout.etvs > 1, with_stock), options
            )

        try:
            return read(layout.has_stock)
        except InputError as error:
            if not layout.has_stock and "the header lacks" in error.args[0]:
                with suppress(InputError):
                    read(with_stock=True)
                    error.args = (f"{error.args[0]}; {_LEAVE_SLOTS_OPEN}", *error.args[1:])
            raise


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


def _layout(
    root: Node,
    rack: Position | None,
    terminal: TerminalSection | None,
    vehicles: FleetSection | None,
) -> Layout:
    """As much as can be told, so that a faulty section hides no mistake in the tables."""
    gates: GatesSection | None = terminal
    with suppress(InputError):
        gates = terminal or check_section(GatesSection, "terminal", root, rack)
    stock = root.entries.get("stock")
    return Layout(
        rack,
        gates.entrances if gates else {},
        gates.exits if gates else {},
        terminal.zones if terminal else None,
        vehicles.count if vehicles else MAX_ETVS,
        has_stock=stock is not None and stock.value is not None,
    )


def _lenient_rules(root: Node) -> Rules:
    """Rules under which a faulty `model` section causes no false complaints about the tasks."""
    start = root.find(("model", "start_time"))
    with suppress(InputError):
        if start and isinstance(start.value, str):
            return Rules(slot_order="ignore", start_time=parse_start(start.value))
    return Rules(slot_order="ignore")
