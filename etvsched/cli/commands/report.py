from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli import options

EXAMPLES = options.examples(
    "report results/config --latex", "report results/config --iohprofiler ioh"
)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    max_gap: options.MaxGap = None,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    iohprofiler: Annotated[
        Path | None,
        typer.Option(metavar="OUT", help="Write the trials to this folder too, for IOHanalyzer."),
    ] = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Rebuild the tables, figures and page from stored trials."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.store.results import read_manifest
    from etvsched.reproduce import page
    from etvsched.workflow import Output, rebuild
    from etvsched.workflow.export import export_iohprofiler

    with ConsoleUI.open(as_json, quiet, max_gap) as ui:
        if iohprofiler is not None:
            export_iohprofiler(folder, iohprofiler, ui)
        maker = page if read_manifest(folder).command == "reproduce" else rebuild
        ui.show(maker.rebuild(Output(folder, not no_plots, latex), ui))
