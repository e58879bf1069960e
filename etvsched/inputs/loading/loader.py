"""From the layers of a configuration to a `Config`."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import product
from pathlib import Path

from etvsched.algorithms import is_own
from etvsched.errors import InputError
from etvsched.inputs.limits import check_batch_size
from etvsched.inputs.loading.resolved_config import Config, SweepPoint
from etvsched.inputs.loading.scenario_reader import SCENARIO_KEYS, ScenarioReader
from etvsched.inputs.loading.table_contents import TableContents
from etvsched.inputs.mistakes import Mistakes, shown
from etvsched.inputs.outages.reader import OutageList
from etvsched.inputs.settings.disturbances import DisturbancesSection
from etvsched.inputs.settings.layers import Override, parse_overrides, read_layers, with_extended
from etvsched.inputs.settings.nodes import COMMAND_LINE, Key, Node, Source, assign
from etvsched.inputs.settings.python_tree import python_node
from etvsched.inputs.settings.sections import ExperimentSection, SolverSection, resolved
from etvsched.inputs.settings.sweep import Axes, Label, check_size, label, parse_sweeps, read_axes
from etvsched.inputs.settings.validation import (
    ITERATIONS_AND_SECONDS,
    TOP_KEYS,
    check_section,
    unknown_key,
)
from etvsched.inputs.wrong_file import refuse_other_kinds
from etvsched.model.instance import Instance

_DICTIONARY = Source("the configuration", Path(), has_lines=False)
_TERMINAL_KEYS = (*SCENARIO_KEYS, "disturbances")
_RUN_KEYS = ("solver", "experiment")
_ITERATIONS, _EVALUATIONS = ("solver", "iterations"), ("solver", "evaluations")


class Loader:
    """Gathers the layers of one configuration, and builds it and each point of its sweep."""

    def __init__(
        self,
        name: str,
        source: Path | Mapping[str, object] | None,
        overrides: Sequence[Override],
        reader: ScenarioReader | None = None,
    ) -> None:
        self.mistakes = Mistakes()
        self.instance: Instance | None = None
        self.warnings: list[str] = []  # about the instance
        self._name, self._reader = name, reader
        self._sections = (*_TERMINAL_KEYS, *_RUN_KEYS) if reader else _RUN_KEYS
        self._overridden: list[Key] = []
        self.root = Node({}, COMMAND_LINE)
        if isinstance(source, Path):
            refuse_other_kinds(source)
            self.root = read_layers(source, self.mistakes)
        elif source is not None:
            self.root = with_extended(python_node(source, _DICTIONARY), self.mistakes)
        for key, value in parse_overrides(overrides, self.mistakes):
            self.override(key, value)
        for key_name, node in self.root.entries.items():
            if key_name not in TOP_KEYS:
                self.mistakes.add(f"{node.where}: {unknown_key((key_name,))}")

    def override(self, key: Key, value: Node) -> None:
        if key[0] in _TERMINAL_KEYS and not self._reader:
            self.mistakes.add(
                f"{value.where}: {'.'.join(key)} has no effect without a terminal; "
                "only solver and experiment settings apply here"
            )
        self.root = assign(self.root, key, value)
        self._overridden.append(key)

    def keeping(self, begun: frozenset[str]) -> "Loader":
        """A loader of the same layers and tables. See `ScenarioReader.keeping`."""
        loader = copy(self)
        loader._reader = self._reader and self._reader.keeping(begun)
        return loader

    def load(self, any_size: bool = False) -> Config:
        """The configuration, with a point for each setting of `experiment.sweep`."""
        axes: Axes = {}
        sweep = self.root.find(("experiment", "sweep"))
        with self.mistakes.collect():
            base = self._build(self.root)
        with self.mistakes.collect():
            axes = read_axes(sweep, "experiment.sweep", self._sections)
        self.mistakes.raise_any()
        if not sweep or not axes:
            return self._with_points(base, {}, [])
        try:  # before the points are built, which takes seconds for a large grid
            check_size(axes)
            check_batch_size(math.prod(map(len, axes.values())), len(base.algorithms), base.runs)
        except InputError as error:
            oversize = f"{sweep.where}: experiment.sweep: {error}"
            if not any_size:
                raise InputError(oversize) from None
            return replace(self._with_points(base, {}, []), oversize=oversize)
        return self._with_points(base, axes, self._points(axes))

    def load_swept(self, flags: Sequence[str]) -> Config:
        """With the points of `--sweep`. The first is the base, so it may fill a required key."""
        axes: Axes = {}
        with self.mistakes.collect():
            axes = read_axes(parse_sweeps(flags), "--sweep", self._sections)
        with self.mistakes.collect("--sweep"):
            check_size(axes)
        if axes and not self.mistakes.messages:
            points = self._points(axes)
            return self._with_points(points[0].config, axes, points)
        with self.mistakes.collect():
            base = self._build(self.root)
        self.mistakes.raise_any()
        return self._with_points(base, {}, [])

    def _with_points(self, base: Config, axes: Axes, points: list[SweepPoint]) -> Config:
        warnings = [text for c in (base, *(p.config for p in points)) for text in c.warnings]
        warnings += self._unused_overrides(base, axes)
        grid = {name: list({p.values[name]: None for p in points}) for name in map(".".join, axes)}
        settings = base.settings | {"experiment": base.settings["experiment"] | {"sweep": grid}}
        return replace(
            base, settings=settings, warnings=tuple(dict.fromkeys(warnings)), sweep=tuple(points)
        )

    def _build(self, root: Node) -> Config:
        mistakes, loaded = Mistakes(), None
        if self._reader:
            with mistakes.collect():
                loaded = self._reader.read(root)
        with mistakes.collect():
            solver = check_section(SolverSection, "solver", root)
            _refuse_code_from_a_file(solver.algorithms, root)
            if solver.seconds and _ITERATIONS in self._overridden:
                raise InputError(ITERATIONS_AND_SECONDS)
        with mistakes.collect():
            experiment = check_section(ExperimentSection, "experiment", root)
        with mistakes.collect():
            disturbances = check_section(DisturbancesSection, "disturbances", root)
        mistakes.raise_any()
        settings = resolved({"solver": solver, "experiment": experiment})
        if loaded and disturbances.model_fields_set:
            settings["disturbances"] = resolved(disturbances)
        return Config(
            name=self._name,
            subject=loaded.scenario if loaded else self.instance,
            solver=solver.build(),
            algorithms=solver.algorithms,
            runs=experiment.runs,
            seed=experiment.seed,
            disturbances=disturbances.build(),
            settings=loaded.settings | settings if loaded else settings,
            warnings=loaded.warnings if loaded else tuple(self.warnings),
            sets_work=bool(solver.evaluations or solver.seconds)
            or "iterations" in solver.model_fields_set,
            contents=loaded.contents if loaded else TableContents(),
            outages=loaded.outages if loaded else OutageList(),
        )

    def _points(self, axes: Axes) -> list[SweepPoint]:
        points: dict[tuple[Label, ...], SweepPoint] = {}
        reported: set[str] = set()
        for nodes in product(*axes.values()):
            root, choice = self.root, dict(zip(axes, nodes, strict=True))
            for key, node in choice.items():
                root = assign(root, key, node)
            try:
                config = self._build(root)
            except InputError as error:
                at = ", ".join(f"{'.'.join(key)}={node.plain()}" for key, node in choice.items())
                fresh = [mistake for mistake in error.args if mistake not in reported]
                self.mistakes.add(*(f"{mistake} (in the sweep, at {at:.200})" for mistake in fresh))
                reported.update(fresh)
                continue
            values = {
                ".".join(key): label(key, node, config.settings) for key, node in choice.items()
            }
            points.setdefault(tuple(values.values()), SweepPoint(values, config))
        self.mistakes.raise_any()
        if _ITERATIONS in axes and all(p.config.solver.seconds for p in points.values()):
            raise InputError(f"{axes[_ITERATIONS][0].where}: {ITERATIONS_AND_SECONDS}")
        if _ITERATIONS in axes and all(p.config.solver.evaluations for p in points.values()):
            raise InputError(
                f"{axes[_ITERATIONS][0].where}: a sweep of solver.iterations has no effect "
                "while solver.evaluations is set; sweep that instead, or set it to null"
            )
        return list(points.values())

    def _unused_overrides(self, config: Config, axes: Axes) -> list[str]:
        warnings = [
            f"{'.'.join(key)} from the command line has no effect, because the sweep sets it"
            for key in axes
            if key in self._overridden
        ]
        if _ITERATIONS in self._overridden and config.solver.evaluations:
            warnings.append(
                "solver.iterations has no effect, because solver.evaluations is set; "
                "--set solver.evaluations=null lifts that budget"
            )
        return warnings


def _refuse_code_from_a_file(algorithms: Sequence[str], root: Node) -> None:
    node = root.find(("solver", "algorithms"))
    if node and node.source is not COMMAND_LINE and (own := [*filter(is_own, algorithms)]):
        raise InputError(
            f"{node.where}: solver.algorithms: a configuration never runs code; "
            f"name {shown(own[0])} with --algorithms"
        )
