from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli import options
from etvsched.errors import InputError

EXAMPLES = options.examples(
    "generate config.yaml --size 300 --rate 38 --waves 3 --out shift.csv",
    "generate config.yaml --size 3000 --rate 0 > day.csv",
    "generate config.yaml --loads --size 300 --out containers.csv",
)

_SLOWEST_RATE = 0.1  # tasks an hour; keeps every time within what a task table may hold


def generate(
    config_file: options.TerminalFile,
    size: Annotated[int, typer.Option(metavar="N", help="How many tasks.")] = 100,
    inbound_share: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of stores, from 0 to 1.")
    ] = 0.5,
    rate: Annotated[
        float, typer.Option(metavar="PER_HOUR", help="Mean arrivals. 0: no release or due times.")
    ] = 30,
    waves: Annotated[
        int, typer.Option(metavar="N", help="Flight waves, around which arrivals bunch.")
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same table.")] = 1,
    loads: Annotated[
        bool, typer.Option("--loads", help="Name loads, and leave the slots to the solver.")
    ] = False,
    settings: options.Set = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new .csv file. Default: standard output.")
    ] = None,
    quiet: options.Quiet = False,
) -> None:
    """Make a synthetic task table for a terminal."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.store.folder import create_file
    from etvsched.inputs.config import load_terminal
    from etvsched.inputs.flags import check_count, check_number
    from etvsched.inputs.limits import MAX_TASKS
    from etvsched.model.stock import Stock
    from etvsched.report.contents.schedules import task_rows
    from etvsched.report.formats.csv_file import to_csv
    from etvsched.report.table import Table
    from etvsched.simulation.synthetic.tasks import generate_tasks

    with ConsoleUI.open(quiet=quiet) as ui:
        if 0 < rate < _SLOWEST_RATE:
            raise InputError(f"--rate must be 0, or at least {_SLOWEST_RATE}, not {rate}")
        if out and out.suffix.lower() != ".csv":
            raise InputError(f"--out {out}: give the name of a .csv file")
        site = load_terminal(config_file, settings or (), with_stock=loads)
        tasks = generate_tasks(
            site.terminal,
            check_count("--size", size, most=MAX_TASKS),
            check_number("--inbound-share", inbound_share, most=1),
            check_number("--rate", rate),
            check_count("--waves", waves, least=0, most=MAX_TASKS),
            check_count("--seed", seed, least=0),
            (site.stock or Stock({})) if loads else None,
        )
        content = to_csv(Table.of("Tasks", task_rows(tasks)))
        if out is None:
            ui.write(content)
        else:
            create_file(out, content)
            flags = f"--tasks {out}"
            if loads and not (site.stock and site.stock.loads):
                flags += " --set 'stock=[]'"
            ui.note(f"Wrote {size:,} synthetic tasks to {out}. Use them with {flags}")
