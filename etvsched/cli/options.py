"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from etvsched.algorithms import NAMES

DEFAULT_FOLDER = Path("results")

ConfigFile = Annotated[
    Path,
    typer.Argument(
        metavar="CONFIG", help="A YAML configuration, or an .atsp, .tsp, .sop or .tw file."
    ),
]
TerminalFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML configuration.")]
Tasks = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A task table (CSV, TSV, .xlsx) in place of the config's."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, as section.key. Repeats."),
]
Sweep = Annotated[
    list[str] | None,
    typer.Option(
        "--sweep",
        metavar="KEY=V1,V2",
        help="Compare these values of a setting in summary.csv. Repeats, for a grid.",
    ),
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="How long the exact solver may search.")
]
MaxGap = Annotated[
    float | None,
    typer.Option(metavar="PERCENT", help="Exit with 3 if a gap to the lower bound is larger."),
]

# As text: these are settings, and the reader of configurations checks them.
Runs = Annotated[str | None, typer.Option(metavar="N", help="Runs of each algorithm.")]
Seed = Annotated[str | None, typer.Option(metavar="N", help="The base seed.")]
Algorithms = Annotated[
    str | None,
    typer.Option(metavar="A,B", help=f"Any of {', '.join(NAMES)}, and your own MODULE:FUNCTION."),
]
Iterations = Annotated[str | None, typer.Option(metavar="N", help="Iterations of each run.")]
Evaluations = Annotated[
    str | None,
    typer.Option(metavar="N", help="An exact budget for each run, replacing iterations."),
]

Workers = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Worker processes. Default: one per core.")
]
Threads = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Threads for each pfdabc trial.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the trials on this dask scheduler.")
]

Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The result folder. Default: results/<config>.")
]
FixedOut = Annotated[Path, typer.Option(metavar="DIR", help="The result folder.")]
OptionalOut = Annotated[Path | None, typer.Option(metavar="DIR", help="Write a result folder.")]
Fresh = Annotated[
    bool, typer.Option("--fresh", help="Move stored trials to previous/<n> and start anew.")
]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Draw no figures.")]
Latex = Annotated[bool, typer.Option("--latex", help="Write the tables to tables.tex too.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Quiet = Annotated[
    bool, typer.Option("--quiet", "-q", help="Print only findings, warnings and errors.")
]


def overrides(
    settings: list[str] | None,
    runs: str | None = None,
    seed: str | None = None,
    algorithms: str | None = None,
    iterations: str | None = None,
    evaluations: str | None = None,
) -> list[str]:
    """The KEY=VALUE changes to the configuration: those of --set, then those of other flags."""
    flags = {
        "experiment.runs": runs,
        "experiment.seed": seed,
        "solver.algorithms": algorithms,
        "solver.iterations": iterations,
        "solver.evaluations": evaluations,
    }
    given = (f"{key}={text}" for key, text in flags.items() if text is not None)
    return [*(settings or ()), *given]


def examples(*commands: str) -> str:
    """The end of a command's --help: these command lines, as examples."""
    lines = "".join(f"\n  etvsched {command}" for command in commands)
    return f"\b\nExample{'s' * (len(commands) > 1)}:{lines}"  # \b: keep the line breaks
