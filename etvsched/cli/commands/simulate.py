import os
from pathlib import Path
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
    "simulate config.yaml --tasks shift.csv --set disturbances.handling=0.3 --runs 100",
)


def simulate(
    context: typer.Context,
    config_file: options.TerminalFile,
    policies: Annotated[
        str,
        typer.Option(
            metavar="A,B",
            help="Any of fifo, nearest, due, replan, plan, and the swarm algorithms. "
            "With disturbances or --route, plan joins the default.",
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
    runs: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help="Runs of the shift. Default: experiment.runs with disturbances, else 1.",
        ),
    ] = None,
    route: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="What the policy plan follows, such as a schedule.csv. Default: that of solve.",
        ),
    ] = None,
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
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Replay tasks as they arrive, under each dispatch policy.

    With the section `disturbances`, the shift is repeated under random handling times, late
    arrivals and breakdowns, to show which tasks are at risk.
    """
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.batches.simulation import default_policies, simulation_batch
    from etvsched.experiment.running.executor import Executor
    from etvsched.experiment.store.record import PLAN
    from etvsched.inputs.config import load_config, read_given_route
    from etvsched.inputs.flags import check_algorithms, check_seconds
    from etvsched.model.scenario import Scenario
    from etvsched.simulation.policies.choice import POLICIES
    from etvsched.workflow import Output
    from etvsched.workflow.batch import run_batch

    with ConsoleUI.open(as_json, quiet, max_gap) as ui, ui.running_users_code():
        names = check_algorithms("--policies", policies, (*POLICIES, PLAN))
        added = () if algorithms is None else check_algorithms("--algorithms", algorithms, NAMES)
        times = check_seconds("--time-limit", time_limit), check_seconds("--notice", notice)
        overrides = options.overrides(settings, runs, seed=seed, evaluations=evaluations)
        config = load_config(config_file, overrides, tasks, sweeps or ())
        if not isinstance(config.subject, Scenario):
            raise InputError(f"{config_file}: simulate needs a terminal; give a YAML configuration")
        if not any(task.release for task in config.subject.tasks):
            ui.warn("no task has a release time, so all are known from the start")
        source = context.get_parameter_source("policies")
        if source and source.name == "DEFAULT":
            names = default_policies(config, route is not None, bool(sweeps))
        batch = simulation_batch(
            config,
            [*dict.fromkeys(names + added)],
            *times,
            runs=None if runs is None else config.runs,
            route=None if route is None else read_given_route(route, config, ui.warn),
            swept=bool(sweeps),
        )
        if max_gap is not None and batch.manifest.repeats_shifts:
            raise InputError(
                "--max-gap needs a lower bound, and repeated or disturbed runs have none; "
                "test late_tasks_high in the summary of --json instead"
            )
        folder = out or options.DEFAULT_FOLDER / config.name
        # `Path.is_file` would raise for a list of ids that is too long to be a file's name.
        inputs = (Path(route),) if route and os.path.isfile(route) else ()  # noqa: PTH113
        output = Output(folder, not no_plots, latex, fresh, inputs)
        ui.show(run_batch(batch, Executor(workers, scheduler=scheduler), output, ui))
