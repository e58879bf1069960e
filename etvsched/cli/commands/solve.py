from etvsched.cli import options
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT

EXAMPLES = options.examples(
    "solve config.yaml --tasks today.xlsx --out today",
    "solve config.yaml --time-limit 60 --max-gap 0.5 --json",
)


def solve(
    config_file: options.ConfigFile,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    max_gap: options.MaxGap = None,
    out: options.OptionalOut = None,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Find the best schedule, and a bound that shows how good it is.

    At the time limit, or on Ctrl-C, the best schedule so far is given with its bound.
    """
    from etvsched import workflow
    from etvsched.cli.screen import Screen
    from etvsched.inputs.config import load_config
    from etvsched.inputs.flags import check_seconds

    with Screen.open(as_json, quiet, max_gap) as screen:
        time_limit = check_seconds("--time-limit", time_limit)
        config = load_config(config_file, settings or (), tasks)
        output = workflow.Output(out, not no_plots, latex)
        screen.show(workflow.solve(config, time_limit, output, screen))
