from functools import partial
from typing import Annotated

import typer

from etvsched.cli import options
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT

EXAMPLES = options.examples(
    "score config.yaml",
    "score config.yaml --route today/schedule.csv --max-gap 2",
)
_OTHER_TASKS = "; if it was planned with --tasks, give that again"


def score(
    config_file: options.ConfigFile,
    route: Annotated[
        str | None,
        typer.Option(
            metavar="IDS|FILE",
            help='Task ids, as "15 16 3" or in a file such as schedule.csv. '
            "Default: the table's order.",
        ),
    ] = None,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    max_gap: options.MaxGap = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    out: options.OptionalOut = None,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Check and time a sequence of tasks.

    Gates follow model.gates. A table can also give a fleet's etv, load_start and unload_start,
    and with stock the slots, as schedule.csv does. With --max-gap, the solver supplies a bound.
    """
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.errors import InputError
    from etvsched.inputs.config import load_config, load_for_any_use, read_scored
    from etvsched.inputs.flags import check_seconds
    from etvsched.inputs.tasks.route import UnknownTaskError
    from etvsched.workflow import Output, answers

    with ConsoleUI.open(as_json, quiet, max_gap) as ui:
        time_limit = check_seconds("--time-limit", time_limit)
        load = partial(load_config, config_file, settings or (), tasks, sweeps=())
        config, given = load() if route is None else load_for_any_use(load), None
        try:
            if route is not None:
                config, given = read_scored(route, config, ui.warn)
        except UnknownTaskError as error:
            hint = _OTHER_TASKS if tasks is None and config.contents.task_table else ""
            raise InputError(*error.args[:-1], error.args[-1] + hint) from None
        output = Output(out, not no_plots, latex)
        bound_seconds = None if max_gap is None else time_limit
        ui.show(answers.score(config, given, bound_seconds, output, ui))
