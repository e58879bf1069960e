from pathlib import Path
from typing import Annotated

import typer

from etvsched.algorithms import TABLE
from etvsched.cli import options
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT

EXAMPLES = options.examples(
    "tune config.yaml --algorithm rmdabc --evaluations 300000 --out tuned",
    "run tuned/tuned.yaml",
)

_TUNABLE = ", ".join(name for name, entry in TABLE.items() if entry.tunable)


def tune(
    config_file: options.ConfigFile,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help=f"One of {_TUNABLE}.")],
    evaluations: Annotated[
        str | None, typer.Option(metavar="N", help="The budget of each run.")
    ] = None,
    candidates: Annotated[
        int, typer.Option(metavar="N", min=1, max=10_000, help="Choices of settings to try.")
    ] = 80,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    runs: Annotated[
        str | None, typer.Option(metavar="N", help="Runs on which the winner is judged.")
    ] = None,
    seed: options.Seed = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    max_gap: options.MaxGap = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The result folder. Default: results/<config>-<NAME>."),
    ] = None,
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Find an algorithm's best settings for a budget, and write tuned.yaml."""
    from etvsched.algorithms import NAMES
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.errors import InputError
    from etvsched.experiment.running.executor import Executor
    from etvsched.experiment.tuning import Tuning
    from etvsched.inputs.config import load_config
    from etvsched.inputs.flags import check_algorithms, check_seconds
    from etvsched.workflow import Output
    from etvsched.workflow.tune import tune
    from etvsched.workflow.tuned_config import TunedConfig

    with ConsoleUI.open(as_json, quiet, max_gap) as ui:
        name, *others = check_algorithms("--algorithm", algorithm, NAMES)
        if others:
            raise InputError("--algorithm: name one algorithm, and tune the next in another folder")
        overrides = options.overrides(settings, runs, seed, evaluations=evaluations)
        config = load_config(config_file, overrides, tasks, sweeps=())
        tuning = Tuning.of(config, name, candidates, check_seconds("--time-limit", time_limit))
        folder = out or options.DEFAULT_FOLDER / f"{config.name}-{name}"
        tuned = TunedConfig(config_file, overrides, tasks, folder)
        output = Output(folder, not no_plots, latex, fresh)
        ui.show(tune(tuning, tuned, Executor(workers, None, scheduler), output, ui))
