from pathlib import Path
from typing import Annotated

import typer

from etvsched.cli import options

EXAMPLES = options.examples(
    "bench cec --dim 80",
    "bench cec --dim 30 --shift --rotate --evaluations 300000",
    "bench cec --dim 10 --objective costs:sphere --bounds -5 5",
)

_PAPERS_DIMENSIONS = (60, 80, 100)


def cec(
    dim: Annotated[
        list[int] | None, typer.Option(metavar="D", help="Repeats. Default: 60, 80 and 100.")
    ] = None,
    functions: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Default: bent_cigar, different_powers, rosenbrock, rastrigin and step. "
            "Also expanded_schaffer.",
        ),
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
    out: Annotated[Path, typer.Option(metavar="DIR", help="The result folder.")] = (
        options.DEFAULT_FOLDER / "cec"
    ),
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Compare the swarms on five functions, or yours: Tables 1–4."""
    from etvsched.cli.screen import Screen
    from etvsched.experiment.planning.bench_plan import Suite, plan_bench
    from etvsched.experiment.running.batch import Venue
    from etvsched.inputs.config import load_bench_config
    from etvsched.inputs.flags import check_choices
    from etvsched.inputs.user_code import import_objective
    from etvsched.swarm.formulas.table import FUNCTIONS, TABLE_1
    from etvsched.workflow import Output
    from etvsched.workflow.batch import run_batch

    with Screen.open(as_json, quiet) as screen:
        overrides = options.overrides(settings, runs, seed, algorithms, iterations, evaluations)
        config = load_bench_config(config_file, overrides)
        own = None if objective is None else import_objective(objective)
        built_in = () if own else TABLE_1
        if functions is not None:
            built_in = check_choices("--functions", functions, list(FUNCTIONS))
        suite = Suite(dim or _PAPERS_DIMENSIONS, built_in, own, bounds, shift, rotate)
        venue, output = Venue(workers, threads, scheduler), Output(out, not no_plots, latex, fresh)
        screen.show(run_batch(plan_bench(config, suite), venue, output, screen))
