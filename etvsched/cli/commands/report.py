from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli import options

EXAMPLES = options.examples("report results/config --latex")


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    max_gap: options.MaxGap = None,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Rebuild the tables, figures and page from stored trials."""
    from etvsched.cli.screen import Screen
    from etvsched.workflow import Output
    from etvsched.workflow.rebuild import rebuild

    with Screen.open(as_json, quiet, max_gap) as screen:
        screen.show(rebuild(Output(folder, not no_plots, latex), screen))
