import os
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli.options import examples
from etvsched.errors import InputError

EXAMPLES = examples("init my-terminal")

_FILES = ("config.yaml", "tasks.csv")


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a config.yaml and a tasks.csv to start from. Never overwrites."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.store.folder import create_file

    with ConsoleUI.open() as ui:
        if present := [str(folder / name) for name in _FILES if os.path.lexists(folder / name)]:
            raise InputError(
                f"init never overwrites, and found {' and '.join(present)}; name another folder"
            )
        for name in _FILES:
            create_file(folder / name, (resources.files("etvsched") / "data" / name).read_bytes())
        config, tasks = (folder / name for name in _FILES)
        ui.note(f"Wrote {config} and {tasks}. Next: etvsched solve {config}")
