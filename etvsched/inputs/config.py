"""Loading a configuration: the entry points of the commands."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from etvsched.algorithms import COLONIES
from etvsched.errors import InputError
from etvsched.inputs.files import without_packing
from etvsched.inputs.instances.formats import is_instance, read_instance
from etvsched.inputs.instances.tour import tour_ids
from etvsched.inputs.loading.loader import Loader
from etvsched.inputs.loading.resolved_config import Config, SweepPoint  # noqa: F401 - callers import both from here
from etvsched.inputs.loading.scenario_reader import ScenarioReader
from etvsched.inputs.settings.layers import Override
from etvsched.inputs.settings.nodes import COMMAND_LINE, Node, assign, merge
from etvsched.model.instance import Instance
from etvsched.model.route import Route
from etvsched.model.scenario import Scenario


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
    return loader.load(any_size) if sweeps is None else loader.load_swept(sweeps)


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
    """The route that `score --route` gives, as ids, the name of a file or a data frame's rows."""
    from etvsched.inputs.tasks.route import read_route_table
    from etvsched.inputs.tasks.route_columns import read_decisions

    subject = config.subject
    as_tour = partial(tour_ids, subject, warn) if isinstance(subject, Instance) else None
    order, table = read_route_table(given, config.ids, as_tour, config.contents.slot_format)
    for warning in table.warnings:
        warn(warning)
    ids = [config.ids[index] for index in order]
    if isinstance(config.subject, Scenario):
        return read_decisions(table, ids, config.subject)
    return Route(ids)
