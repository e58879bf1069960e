from etvsched.cli import options
from etvsched.inputs.limits import DEFAULT_TIME_LIMIT

EXAMPLES = options.examples(
    "run config.yaml",
    "run config.yaml --algorithms abc,fdabc --evaluations 1e6 --max-gap 5",
)


def run(
    config_file: options.ConfigFile,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    runs: options.Runs = None,
    seed: options.Seed = None,
    algorithms: options.Algorithms = None,
    iterations: options.Iterations = None,
    evaluations: options.Evaluations = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    max_gap: options.MaxGap = None,
    workers: options.Workers = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    no_plots: options.NoPlots = False,
    latex: options.Latex = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Compare algorithms on a terminal's tasks: the paper's Tables 5–10."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.batches.batch import scheduling_batch
    from etvsched.experiment.running.executor import Executor
    from etvsched.inputs.config import load_config
    from etvsched.inputs.flags import check_seconds
    from etvsched.workflow import Output
    from etvsched.workflow.batch import run_batch

    with ConsoleUI.open(as_json, quiet, max_gap) as ui, ui.running_users_code():
        overrides = options.overrides(settings, runs, seed, algorithms, iterations, evaluations)
        config = load_config(config_file, overrides, tasks)
        time_limit = check_seconds("--time-limit", time_limit)
        batch = scheduling_batch("run", config, config.algorithms, time_limit)
        output = Output(out or options.DEFAULT_FOLDER / config.name, not no_plots, latex, fresh)
        ui.show(run_batch(batch, Executor(workers, threads, scheduler), output, ui))
