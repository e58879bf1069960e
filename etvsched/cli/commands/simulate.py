from typing import Annotated

import typer

from etvsched.algorithms import NAMES
from etvsched.cli import options
from etvsched.errors import InputError
from etvsched.inputs.limits import DEFAULT_POLICIES, DEFAULT_TIME_LIMIT

EXAMPLES = options.examples(
    "simulate config.yaml --tasks shift.csv",
    "simulate config.yaml --tasks shift.csv --notice 600 --policies replan,fdabc",
    "simulate config.yaml --tasks shift.csv --sweep etv.handling_time=10,15,20",
)


def simulate(
    config_file: options.TerminalFile,
    policies: Annotated[
        str,
        typer.Option(
            metavar="A,B", help="Any of fifo, nearest, due, replan, and the swarm algorithms."
        ),
    ] = DEFAULT_POLICIES,
    algorithms: Annotated[
        str | None,
        typer.Option(
            metavar="A,B", help="Algorithms to add to the policies, your own as MODULE:FUNCTION."
        ),
    ] = None,
    notice: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long before its release a task is known.")
    ] = 0,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    sweeps: options.Sweep = None,
    seed: options.Seed = None,
    evaluations: Annotated[
        str | None,
        typer.Option(metavar="N", help="A swarm's budget for each plan. Default: 20000."),
    ] = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    max_gap: options.MaxGap = None,
    workers: options.Workers = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Replay tasks as they arrive, under each dispatch policy."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.batches.batch import scheduling_batch
    from etvsched.experiment.running.executor import Executor
    from etvsched.inputs.config import load_config
    from etvsched.inputs.flags import check_algorithms, check_seconds
    from etvsched.model.scenario import Scenario
    from etvsched.simulation.policies.choice import POLICIES
    from etvsched.workflow import Output
    from etvsched.workflow.batch import run_batch

    with ConsoleUI.open(as_json, quiet, max_gap) as ui, ui.running_users_code():
        names = check_algorithms("--policies", policies, POLICIES)
        if algorithms is not None:
            names = (*dict.fromkeys(names + check_algorithms("--algorithms", algorithms, NAMES)),)
        times = check_seconds("--time-limit", time_limit), check_seconds("--notice", notice)
        overrides = options.overrides(settings, seed=seed, evaluations=evaluations)
        config = load_config(config_file, overrides, tasks, sweeps or ())
        if not isinstance(config.subject, Scenario):
            raise InputError(f"{config_file}: simulate needs a terminal; give a YAML configuration")
        if not any(task.release for task in config.subject.tasks):
            ui.warn("no task has a release time, so all are known from the start")
        batch = scheduling_batch("simulate", config, names, *times, swept=bool(sweeps))
        output = Output(out or options.DEFAULT_FOLDER / config.name, not no_plots, latex, fresh)
        ui.show(run_batch(batch, Executor(workers), output, ui))
