"""tuned.yaml: the configuration that was tuned, with its flags and the winning settings."""

import json
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

from etvsched.errors import InputError
from etvsched.experiment.store.manifest import Label
from etvsched.inputs.instances.formats import is_instance
from etvsched.inputs.mistakes import Mistakes
from etvsched.inputs.settings.layers import parse_overrides
from etvsched.inputs.settings.nodes import COMMAND_LINE, Node, assign
from etvsched.report.contents.tune import TUNED_FILE
from etvsched.report.table import as_text

_TABLES = "tasks", "stock"  # settings that may name a file


@dataclass(frozen=True)
class TunedConfig:
    """What `tune` was given: CONFIG, the settings of its flags as for --set, --tasks and --out."""

    source: Path
    overrides: Sequence[str]
    tasks: Path | None
    folder: Path

    def __post_init__(self) -> None:
        if os.path.realpath(self.source) == os.path.realpath(self.folder / TUNED_FILE):
            raise InputError(f"tuning {self.source} would replace it; choose another --out")

    def text(self, algorithm: str, settings: Mapping[str, Label]) -> str:
        """The YAML. It extends the source, unless that is an instance file, which none can."""
        root = Node({}, COMMAND_LINE)
        overrides = [*self._overrides(algorithm, settings), "experiment.sweep={}"]
        for key, value in parse_overrides(overrides, Mistakes()):
            root = assign(root, key, value)
        content = {name: _typed(node.plain()) for name, node in root.entries.items()}
        content |= {"tasks": str(self.tasks)} if self.tasks else {}
        for name in _TABLES:
            if isinstance(table := content.get(name), str):
                content[name] = self._path_from_folder(Node(table, COMMAND_LINE).as_path())
        if not is_instance(self.source):
            content = {"extends": self._path_from_folder(self.source), **content}
        body = yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
        return f"# The settings that `etvsched tune` chose for {algorithm}, at this budget.\n{body}"

    def command(self, algorithm: str, settings: Mapping[str, Label]) -> str:
        """The command line that runs the tuned algorithm."""
        if not is_instance(self.source):
            return shlex.join(["etvsched", "run", str(self.folder / TUNED_FILE)])
        flags = [word for each in self._overrides(algorithm, settings) for word in ("--set", each)]
        return shlex.join(["etvsched", "run", str(self.source), *flags])

    def _overrides(self, algorithm: str, settings: Mapping[str, Label]) -> list[str]:
        tuned = (f"solver.{key}={as_text(value)}" for key, value in settings.items())
        return [*self.overrides, f"solver.algorithms=[{algorithm}]", *tuned]

    def _path_from_folder(self, file: Path) -> str:
        """Relative if both lie in the current folder, so that it can move as a whole."""
        file, folder = file.parent.resolve() / file.name, self.folder.resolve()
        if all(path.is_relative_to(Path.cwd()) for path in (file, folder)):
            return Path(os.path.relpath(file, folder)).as_posix()
        return str(file)


def _typed(value: object) -> object:
    """Settings are text. Where YAML writes a number or a truth value the same way, use that."""
    if isinstance(value, dict):
        return {name: _typed(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    if isinstance(value, str) and re.fullmatch(r"true|false|[0-9]{1,15}(\.[0-9]+)?", value):
        with suppress(ValueError):  # such as 007
            return typed if as_text(typed := json.loads(value)) == value else value
    return value
