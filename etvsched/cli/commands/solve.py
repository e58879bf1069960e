from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli import options
from etvsched.errors import InputError
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT

_ANY_GAP = 1e300  # stands for infinity, which JSON cannot hold

EXAMPLES = options.examples(
    "solve config.yaml --tasks today.xlsx --out today",
    "solve config.yaml --tasks today.xlsx --previous today/schedule.csv --now 20min --out later",
    "solve config.yaml --time-limit 60 --stop-at-gap 0.5 --max-gap 0.5 --json",
    'solve config.yaml --set "fleet={clearance: 11.25, overrun: 22.5}" --sweep fleet.size=1,2,3',
)


def solve(
    config_file: options.ConfigFile,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    sweeps: options.Sweep = None,
    previous: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A schedule.csv to start from, and to change little."),
    ] = None,
    now: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Keep the tasks that --previous has begun by then."),
    ] = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    stop_at_gap: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="End once the schedule is proven this close."),
    ] = None,
    max_gap: options.MaxGap = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write a result folder. Default with --sweep: results/<config>."
        ),
    ] = None,
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Find the best schedule, and a bound that shows how good it is.

    At the time limit, or on Ctrl-C, the best schedule so far is given with its bound.
    """
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.inputs.config import load_config, with_previous
    from etvsched.inputs.flags import check_number, check_seconds
    from etvsched.workflow import Output, answers

    with ConsoleUI.open(as_json, quiet, max_gap) as ui:
        time_limit = check_seconds("--time-limit", time_limit)
        if stop_at_gap is not None:
            stop_at_gap = min(check_number("--stop-at-gap", stop_at_gap), _ANY_GAP)
        if now is not None and previous is None:
            raise InputError("--now needs --previous, the schedule whose begun tasks it keeps")
        replanning = now is not None
        config = load_config(
            config_file, settings or (), tasks, sweeps or (), replanning=replanning
        )
        folder = out or (options.DEFAULT_FOLDER / config.name if sweeps else None)
        output = Output(folder, not no_plots, latex, fresh)
        if previous:
            from etvsched.inputs.tasks.previous import motions_beside

            config = with_previous(config, previous, now, ui.warn)
            output = replace(output, inputs=(previous, motions_beside(previous)))
        if sweeps:
            from etvsched.workflow.sweep import solve_sweep

            ui.show(solve_sweep(config, time_limit, output, ui, stop_at_gap))
        else:
            ui.show(answers.solve(config, time_limit, output, ui, stop_at_gap))
