"""From the terminal, etv, model, table and tasks of a configuration to a scenario."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from etvsched.errors import InputError
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.settings.nodes import COMMAND_LINE, Node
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
from etvsched.inputs.tables.reader import read_table
from etvsched.inputs.tables.table import Table
from etvsched.inputs.tasks.columns import TASKS
from etvsched.inputs.tasks.task_rows import Layout, TaskList, read_tasks
from etvsched.inputs.tasks.task_table import inline_table
from etvsched.inputs.values.timestamps import parse_start
from etvsched.terminal.layout import Position
from etvsched.terminal.scenario import Rules, Scenario

SCENARIO_KEYS = ("terminal", "etv", "model", "table", "tasks")


class Site(NamedTuple):
    scenario: Scenario
    settings: dict[str, object]
    warnings: tuple[str, ...]


class ScenarioReader:
    """Remembers its work, so that the points of a sweep read a table once and share scenarios."""

    def __init__(self) -> None:
        self._tables: dict[tuple[Path | None, TableSection], Table] = {}
        self._task_lists: dict[object, TaskList] = {}
        self._sites: dict[object, Site] = {}

    def read(self, root: Node, with_tasks: bool = True) -> Site:
        mistakes, rack = Mistakes(), _rack_size(root)
        terminal = etv = model = None
        task_list = TaskList((), ())
        with mistakes.collect():
            terminal = check_section(TerminalSection, "terminal", root, rack)
        with mistakes.collect():
            etv = check_section(EtvSection, "etv", root, rack)
        with mistakes.collect():
            model = check_section(ModelSection, "model", root)
        if with_tasks:
            with mistakes.collect():
                rules = model.build() if model else _lenient_rules(root)
                gates = terminal or _gates(root, rack)
                layout = Layout(rack, gates.entrances, gates.exits) if gates else Layout(rack)
                task_list = self._task_list(root, layout, rules)
        mistakes.raise_any()
        assert terminal and etv and model

        settings = resolved({"terminal": terminal, "etv": etv, "model": model})
        scenario = Scenario(terminal.build(), etv.build(), task_list.tasks, model.build())
        site = Site(scenario, settings, task_list.warnings)
        return self._sites.setdefault((repr(settings), id(task_list)), site)

    def _task_list(self, root: Node, layout: Layout, rules: Rules) -> TaskList:
        options = check_section(TableSection, "table", root)
        table = self._table(root, options)
        key = id(table), repr(layout), rules.slot_order, rules.start_time
        if key not in self._task_lists:
            self._task_lists[key] = read_tasks(table, layout, rules, options)
        return self._task_lists[key]

    def _table(self, root: Node, options: TableSection) -> Table:
        node = root.entries.get("tasks")
        wanted = "the name of a CSV, TSV or .xlsx file, or a list of tasks"
        if node is None:
            raise InputError(f"{root.where}: tasks is missing; it is {wanted}")
        if not isinstance(node.value, list | str) or node.value == "":
            raise InputError(f"{node.where}: tasks must be {wanted}, not {shown(node.value)}")
        key = None if isinstance(node.value, list) else node.as_path(), options
        if key not in self._tables:
            self._tables[key] = (
                inline_table(node.value, f"{node.where}: tasks", TASKS, options)
                if isinstance(node.value, list)
                else read_table(_existing_path(node), TASKS, options)
            )
        return self._tables[key]


def _existing_path(node: Node) -> Path:
    path = node.as_path()
    with suppress(OSError):  # reading it will say what is wrong
        if node.source is not COMMAND_LINE and not path.exists():
            raise InputError(
                f"{node.where}: tasks: there is no file {path}; "
                "a relative path begins at the folder of the configuration"
            )
    return path


def _rack_size(root: Node) -> Position | None:
    with suppress(InputError):  # reported with the whole section
        rack = check_section(RackSection, "terminal", root)
        return Position(rack.rows, rack.layers, rack.columns)
    return None


def _gates(root: Node, rack: Position | None) -> GatesSection | None:
    with suppress(InputError):
        return check_section(GatesSection, "terminal", root, rack)
    return None


def _lenient_rules(root: Node) -> Rules:
    """Rules under which a faulty `model` section causes no false complaints about the tasks."""
    start = root.find(("model", "start_time"))
    with suppress(InputError):
        if start and isinstance(start.value, str):
            return Rules(slot_order="ignore", start_time=parse_start(start.value))
    return Rules(slot_order="ignore")
