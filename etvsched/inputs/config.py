"""Loading a configuration: the entry points of the commands."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from etvsched.algorithms import COLONIES
from etvsched.errors import InputError
from etvsched.inputs.files import without_packing
from etvsched.inputs.instances.formats import is_instance, read_instance
from etvsched.inputs.instances.tour import tour_ids
from etvsched.inputs.loading.loader import Loader
from etvsched.inputs.loading.resolved_config import Config, SweepPoint  # noqa: F401 - callers import both from here
from etvsched.inputs.loading.scenario_reader import ScenarioReader
from etvsched.inputs.mistakes import shown
from etvsched.inputs.settings.layers import Override
from etvsched.inputs.settings.nodes import COMMAND_LINE, Node, assign, merge
from etvsched.model.instance import Instance
from etvsched.model.previous import Replan, begun_tasks
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario
from etvsched.wording import some

if TYPE_CHECKING:
    from etvsched.inputs.tasks.route import RouteTable


def load_config(
    source: Path | Mapping[str, object],
    overrides: Sequence[Override] = (),
    tasks: Path | None = None,
    sweeps: Sequence[str] | None = None,
    any_size: bool = False,
    replanning: bool = False,
) -> Config:
    """A YAML configuration, the same as a dictionary, or an instance file.

    `sweeps` read `section.key=V1,V2`, and stand in for `experiment.sweep`, even if there are none.
    `any_size` is for a caller that does not know yet whether the sweep will be run.
    `replanning` accepts outages that an ETV or a task cannot be in time for.
    """
    loader = open_config(source, overrides, tasks, replanning)
    config = _load(loader, sweeps, any_size)
    if (table := config.contents.task_table) and table.skipped:
        return replace(config, with_skipped=partial(_load, loader, sweeps, any_size))
    return config


def _load(
    loader: Loader,
    sweeps: Sequence[str] | None,
    any_size: bool,
    begun: frozenset[str] = frozenset(),
) -> Config:
    loader = loader.keeping(begun) if begun else loader
    return loader.load(any_size) if sweeps is None else loader.load_swept(sweeps)


def load_for_any_use(load: Callable[..., Config]) -> Config:
    """For a caller that does not know yet whether it will replan. `load` calls `load_config`.

    An outage that comes too late goes into `late_outages`, and stops every use but a replan.
    """
    try:
        return load(replanning=False)
    except InputError as error:
        with suppress(InputError):
            return replace(load(replanning=True), late_outages=error.args)
        raise


def open_config(
    source: Path | Mapping[str, object],
    overrides: Sequence[Override],
    tasks: Path | None,
    replanning: bool = False,
) -> Loader:
    """The layers of a configuration, gathered but not yet checked."""
    if isinstance(source, Path) and is_instance(source):
        loader = Loader(without_packing(source).stem, None, overrides)
        if tasks is not None:
            loader.mistakes.add(
                f"--tasks {tasks}: {source} is an instance file, which has its own jobs"
            )
        with loader.mistakes.collect():
            loader.instance = read_instance(source, loader.warnings.append)
        return loader
    name = source.stem if isinstance(source, Path) else "config"
    loader = Loader(name, source, overrides, ScenarioReader(replanning))
    if tasks is not None:
        loader.override(("tasks",), Node(str(tasks), COMMAND_LINE))
    return loader


def load_bench_config(path: Path | None, overrides: Sequence[str] = ()) -> Config:
    """For the function benchmark, where only `solver` and `experiment` count."""
    loader = Loader(path.stem if path else "cec", path, overrides)
    colonies = Node(",".join(COLONIES), COMMAND_LINE)
    defaults = assign(Node({}, COMMAND_LINE), ("solver", "algorithms"), colonies)
    loader.root = merge(defaults, loader.root)
    return loader.load()


def load_terminal(path: Path, overrides: Sequence[str] = (), with_stock: bool = False) -> Scenario:
    """The terminal, the vehicle and the rules, with no tasks."""
    if is_instance(path):
        raise InputError(f"{path}: an instance file has no terminal; give a YAML configuration")
    reader = ScenarioReader()
    loader = Loader(path.stem, path, overrides, reader)
    with loader.mistakes.collect():
        loaded = reader.read(loader.root, with_tasks=False, with_stock=with_stock)
    loader.mistakes.raise_any()
    return loaded.scenario


def read_given_route(
    given: str | list[list[str]], config: Config, warn: Callable[[str], None]
) -> Route:
    """The route that `--route` gives, as ids, the name of a file or a data frame's rows."""
    return _decisions(_route_table(given, config, warn), config)


def read_scored(
    given: str | list[list[str]], config: Config, warn: Callable[[str], None]
) -> tuple[Config, Route | Replan]:
    """`read_given_route`, but a replanned schedule is read with its past, which `config` gains."""
    if config.with_skipped and isinstance(config.subject, Scenario):
        past = None
        with suppress(InputError):  # it is no schedule, or else the reading below says why not
            past = _past_of(given, config.subject)
        if past and past.previous.now is not None:
            config = _with_begun(config, past, warn)
    route = _route_table(given, config, warn)
    if (
        isinstance(config.subject, Scenario)
        and {"begun", "now"} <= route.table.records[0].cells.keys()
    ):
        return replace(config, late_outages=()), _past_of(given, config.subject)
    return config, _decisions(route, config)


def _past_of(given: str | list[list[str]], scenario: Scenario) -> Replan:
    from etvsched.inputs.tasks.previous import read_previous

    source = Path(given) if isinstance(given, str) else given
    previous = read_previous(source, scenario, lambda _: None)
    return Replan(previous, previous.now or 0.0)


def _with_begun(config: Config, replan: Replan, warn: Callable[[str], None]) -> Config:
    """With the begun tasks of the rows that `table.skip` left out: the past cannot be cancelled."""
    load, listed, lacking = config.with_skipped, set(config.ids), frozenset[str]()
    while load and isinstance(config.subject, Scenario):
        # A task that comes back may show that its predecessors have begun too.
        begun = {task.id for task in begun_tasks(config.subject, *replan)} - listed
        if begun <= lacking:
            break
        config = load(lacking := lacking | begun)
    if kept := [shown(task_id) for task_id in config.ids if task_id not in listed]:
        warn(f"kept in spite of table.skip, as work that had already begun: {some(kept)}")
    return config


def with_previous(
    config: Config,
    schedule: Path | list[list[str]],
    now: str | None,
    warn: Callable[[str], None],
    motions: list[list[str]] | None = None,
    flag: str = "--now",
) -> Config:
    """The configuration, to be replanned from a schedule's file or rows. `now` is a time."""
    from etvsched.inputs.tasks.previous import read_previous
    from etvsched.inputs.values.time_reader import read_time

    subjects = [config.subject, *(point.config.subject for point in config.sweep)]
    scenarios = [each for each in subjects if isinstance(each, Scenario)]
    if not scenarios:
        raise InputError(f"{config.name}: replanning needs a terminal; give a YAML configuration")
    largest_fleet = max(scenarios, key=lambda scenario: len(scenario.starts))
    previous = read_previous(schedule, largest_fleet, warn, motions)
    try:
        seconds = 0.0 if now is None else read_time(now, largest_fleet.rules, previous.now)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if seconds < 0:
        raise InputError(f"{flag}: {shown(now)} is before the start of the shift")
    if now is not None and seconds < (previous.now or 0.0):
        warn(f"{flag} is earlier than the {previous.now:g} s at which that schedule was replanned")
    replan = Replan(previous, seconds)
    late_outages = config.late_outages if now is None else ()
    return replace(_with_begun(config, replan, warn), replan=replan, late_outages=late_outages)


def _route_table(
    given: str | list[list[str]], config: Config, warn: Callable[[str], None]
) -> "RouteTable":
    from etvsched.inputs.tasks.route import read_route_table

    subject = config.subject
    as_tour = partial(tour_ids, subject, warn) if isinstance(subject, Instance) else None
    route = read_route_table(given, config.ids, as_tour, config.contents.slot_format)
    for warning in route.table.warnings:
        warn(warning)
    return route


def _decisions(route: "RouteTable", config: Config) -> Route:
    from etvsched.inputs.tasks.route_columns import read_decisions

    ids = [config.ids[index] for index in route.order]
    if isinstance(config.subject, Scenario):
        return read_decisions(route.table, ids, config.subject)
    return Route(ids)
