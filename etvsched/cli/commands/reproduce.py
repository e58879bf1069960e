from etvsched.cli import options

EXAMPLES = options.examples("reproduce", "reproduce --runs 2")


def reproduce(
    runs: options.Runs = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: options.FixedOut = options.DEFAULT_FOLDER / "reproduction",
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Repeat the paper's experiments, and judge its claims: Tables 1–10."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.running.executor import Executor
    from etvsched.reproduce import running
    from etvsched.workflow import Output

    with ConsoleUI.open(as_json, quiet) as ui:
        executor, output = Executor(workers, 1, scheduler), Output(out, not no_plots, latex, fresh)
        ui.show(running.reproduce(options.overrides(None, runs, seed), executor, output, ui))
