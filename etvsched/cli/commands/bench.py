from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli import options
from etvsched.errors import InputError
from etvsched.swarm.external.suites import SUITES

EXAMPLES = options.examples(
    "bench cec --dim 80",
    "bench cec --dim 30 --shift --rotate --evaluations 300000",
    "bench cec --dim 10 --objective costs:sphere --bounds -5 5",
    "bench cec --suite cec2022 --functions f1,f3 --algorithms abc,jso,mine:optimise",
)


def cec(
    dim: Annotated[
        list[int] | None,
        typer.Option(metavar="D", help="Repeats. Default: 60, 80 and 100; for a suite, 10."),
    ] = None,
    functions: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Default: bent_cigar, different_powers, rosenbrock, rastrigin and step. "
            "Also expanded_schaffer. Of a suite: f1,f3 or f1-f5.",
        ),
    ] = None,
    suite: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"One of {', '.join(SUITES)}, at its usual budget."),
    ] = None,
    instance: Annotated[
        int | None, typer.Option(metavar="N", help="BBOB's instance. Default: 1.")
    ] = None,
    shift: Annotated[bool, typer.Option("--shift", help="Move each optimum, by the seed.")] = False,
    rotate: Annotated[bool, typer.Option("--rotate", help="Rotate each, by the seed.")] = False,
    objective: Annotated[
        str | None, typer.Option(metavar="MODULE:FUNCTION", help="Your own f(x). Needs --bounds.")
    ] = None,
    bounds: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="LOW HIGH", help="The range of every coordinate."),
    ] = None,
    config_file: Annotated[
        Path | None,
        typer.Option("--config", metavar="FILE", help="Take solver and experiment settings here."),
    ] = None,
    settings: options.Set = None,
    runs: options.Runs = None,
    seed: options.Seed = None,
    algorithms: options.Algorithms = None,
    iterations: options.Iterations = None,
    evaluations: options.Evaluations = None,
    workers: options.Workers = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.FixedOut = options.DEFAULT_FOLDER / "cec",
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Compare algorithms on the paper's test functions, a suite, or yours."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.batches.functions import FunctionChoice, function_batch
    from etvsched.experiment.batches.suite_choice import choose_suite
    from etvsched.experiment.batches.suites import suite_batch
    from etvsched.experiment.batches.user_code import import_objective
    from etvsched.experiment.running.executor import Executor
    from etvsched.inputs.config import load_bench_config
    from etvsched.inputs.flags import check_choices
    from etvsched.paper.printed import TABLE_OF_DIMENSION
    from etvsched.swarm.formulas.table import FUNCTIONS, TABLE_1
    from etvsched.workflow import Output
    from etvsched.workflow.batch import run_batch

    with ConsoleUI.open(as_json, quiet) as ui, ui.running_users_code():
        overrides = options.overrides(settings, runs, seed, algorithms, iterations, evaluations)
        config = load_bench_config(config_file, overrides)
        if suite is not None:
            if shift or rotate or bounds or objective:
                raise InputError(
                    "a --suite brings its own functions and bounds; "
                    "leave out --shift, --rotate, --bounds and --objective"
                )
            batch = suite_batch(config, choose_suite(suite, dim, functions, instance))
        elif instance is not None:
            raise InputError("--instance needs --suite bbob")
        else:
            own = None if objective is None else import_objective(objective)
            built_in = () if own else TABLE_1
            if functions is not None:
                built_in = check_choices("--functions", functions, list(FUNCTIONS))
            dims = dim or tuple(TABLE_OF_DIMENSION)
            choice = FunctionChoice(dims, built_in, own, bounds, shift, rotate)
            batch = function_batch(config, choice)
        output = Output(out, not no_plots, latex, fresh)
        ui.show(run_batch(batch, Executor(workers, threads, scheduler), output, ui))
