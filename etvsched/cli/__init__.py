"""The command line. A command imports what it needs when it runs, which keeps --help quick."""

import gc
import os
from typing import Annotated

import typer

from etvsched.cli.commands import (
    bench,
    compile,
    generate,
    init,
    report,
    reproduce,
    run,
    score,
    simulate,
    solve,
)
from etvsched.cli.options import examples
from etvsched.cli.signals import exit_on_signals
from etvsched.cli.streams import prepare_streams
from etvsched.version import __version__

# New objects between two collections. Older ones follow soon, since figures are large cycles.
_COLLECT_AFTER = 100_000, 2, 2

app = typer.Typer(
    help="Schedule the elevating transfer vehicle (ETV) of an air cargo terminal.",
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
app.command(epilog=init.EXAMPLES)(init.init)
app.command(epilog=run.EXAMPLES)(run.run)
app.command(epilog=solve.EXAMPLES)(solve.solve)
app.command(epilog=score.EXAMPLES)(score.score)
app.command(epilog=simulate.EXAMPLES)(simulate.simulate)
app.command(epilog=generate.EXAMPLES)(generate.generate)
app.command(epilog=reproduce.EXAMPLES)(reproduce.reproduce)
app.command(epilog=report.EXAMPLES)(report.report)
app.command(epilog=compile.EXAMPLES)(compile.compile)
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
    exit_on_signals()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores belong to the workers
    prepare_streams()
    # Imports make many objects and no garbage: searching them, at the exit too, is lost time.
    gc.set_threshold(*_COLLECT_AFTER)
    try:
        app(prog_name="etvsched")
    finally:
        gc.freeze()
