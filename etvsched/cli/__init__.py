"""The command line. A command imports what it needs when it runs, which keeps --help quick."""

import gc
import os
from importlib import import_module
from typing import Annotated

import typer

from etvsched.cli.commands import bench
from etvsched.cli.options import examples
from etvsched.cli.signals import exit_on_signals
from etvsched.cli.streams import prepare_streams
from etvsched.version import __version__

# In the order of --help. Each is a module in `commands`, with EXAMPLES and a function of its name.
_COMMANDS = "init check run tune solve score simulate generate reproduce report compile"
# New objects between two garbage collections. Older ones follow soon: figures are large cycles.
_GC_THRESHOLDS = 100_000, 2, 2

app = typer.Typer(
    help="Schedule the elevating transfer vehicles (ETVs) of an air cargo terminal. The paper is "
    "Wang et al., Appl. Sci. 2023, 13, 8750.",
    epilog=examples("init && etvsched run config.yaml"),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
suites = typer.Typer(
    help="Compare the algorithms on benchmark functions.",
    epilog=bench.EXAMPLES,
    no_args_is_help=True,
)
suites.command(epilog=bench.EXAMPLES)(bench.cec)
for _name in _COMMANDS.split():
    _module = import_module(f"etvsched.cli.commands.{_name}")
    app.command(epilog=_module.EXAMPLES)(getattr(_module, _name))
app.add_typer(suites, name="bench")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"etvsched {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the `etvsched` program."""
    exit_on_signals()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores belong to the workers
    prepare_streams()
    # Imports make many objects and no garbage: searching them, at the exit too, is lost time.
    gc.set_threshold(*_GC_THRESHOLDS)
    try:
        app(prog_name="etvsched")
    finally:
        gc.freeze()
