"""`make reproduce`: run the paper's experiments and our checks of them, and keep the summaries."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
from rich.console import Console

from etvsched.report.document import Report
from etvsched.report.formats.console import print_report
from etvsched.report.formats.csv_file import to_csv
from etvsched.report.table import Table

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
FULL_RESULTS = ROOT / "results/reproduction"

SCHEDULING = {
    "published": "run configs/paper.yaml",
    "published_300k": "run configs/paper.yaml --evaluations 300000",
    "published_5m": "run configs/paper.yaml --evaluations 5000000",
    "physical": "run configs/xinzheng.yaml",
    "physical_300k": "run configs/xinzheng.yaml --evaluations 300000",
    "physical_5m": "run configs/xinzheng.yaml --evaluations 5000000",
}
FUNCTIONS = {
    "plain": "bench cec",
    "plain_300k": "bench cec --dim 80 --evaluations 300000",
    "plain_3m": "bench cec --dim 80 --evaluations 3000000",
    "shifted": "bench cec --dim 80 --shift",
    "shifted_3m": "bench cec --dim 80 --shift --evaluations 3000000",
    "rotated": "bench cec --dim 80 --shift --rotate",
    "rotated_3m": "bench cec --dim 80 --shift --rotate --evaluations 3000000",
}
OTHERS = {"parameters": "run configs/parameters.yaml", "optimum": "solve configs/xinzheng.yaml"}
FIGURES = (
    "published/figure2.png",
    "published/convergence.png",
    "plain/figure1_*_d80.png",
    "parameters/sweep.png",
    "optimum/path.png",
)


def run_experiments() -> None:
    for name, command in (SCHEDULING | FUNCTIONS | OTHERS).items():
        print(f"etvsched {command}", flush=True)
        options = "--quiet", "--out", str(FULL_RESULTS / name)
        arguments = sys.executable, "-m", "etvsched", *command.split(), *options
        subprocess.run(arguments, cwd=ROOT, check=True)


def ours(experiment: str, table: str) -> pd.DataFrame:
    return pd.read_csv(FULL_RESULTS / experiment / f"{table}.csv", dtype=str)


def beside_printed(frame: pd.DataFrame, printed: str, keys: list[str]) -> pd.DataFrame:
    theirs = pd.read_csv(HERE / f"printed/{printed}.csv", dtype=str)
    both = frame.merge(theirs, how="left", on=keys, suffixes=("", "_printed"))
    pairs = (name + suffix for name in frame for suffix in ("", "_printed"))
    return both[[name for name in pairs if name in both]]


def stacked(experiments: dict[str, str], table: str) -> pd.DataFrame:
    frames = {name: ours(name, table) for name in experiments}
    return pd.concat(frames, names=["experiment"]).reset_index(level=0)


def keep(name: str, frame: pd.DataFrame) -> None:
    table = Table.of(name, frame.fillna("").to_dict("records"))
    (HERE / f"tables/{name}.csv").write_bytes(to_csv(table))


def show(title: str, frame: pd.DataFrame, keys: list[str], figures: list[str], form: str) -> None:
    columns = [name + suffix for name in figures for suffix in ("", "_printed")]
    numbers = frame[columns].astype(float).astype(object).where(frame[columns].notna(), None)
    table = Table.of(title, pd.concat([frame[keys], numbers], axis=1).to_dict("records"))
    print_report(Report(title, tables=[table.styled(dict.fromkeys(columns, form))]), Console())


def main() -> None:
    run_experiments()
    for folder in "tables", "figures":
        (HERE / folder).mkdir(exist_ok=True)
    for pattern in FIGURES:
        for figure in FULL_RESULTS.glob(pattern):
            shutil.copy(figure, HERE / "figures")

    keys = ["dim", "function", "algorithm"]
    functions = beside_printed(ours("plain", "summary"), "function_results", keys)
    scheduling = beside_printed(ours("published", "summary"), "scheduling_results", ["algorithm"])
    gates = beside_printed(ours("published", "allocation"), "allocation", ["algorithm", "gate"])
    keep("table1", ours("plain", "functions"))
    keep("tables2-4", functions)
    keep("table5", ours("published", "tasks"))
    keep("tables6a-9a", ours("published", "trials"))
    keep("tables6b-9b", gates)
    keep("table10", scheduling)
    keep("scheduling_checks", stacked(SCHEDULING, "summary"))
    keep("scheduling_tests", stacked(SCHEDULING, "comparisons"))
    keep("function_checks", stacked(FUNCTIONS, "summary"))
    keep("function_ranks", stacked(FUNCTIONS, "ranks"))
    keep("function_tests", stacked(FUNCTIONS, "comparisons"))
    keep("parameters", ours("parameters", "summary"))

    show("Tables 2–4", functions, keys, ["mean", "best"], ".3e")
    show("Table 10", scheduling, ["algorithm"], ["min", "max", "mean", "mean_iteration"], ".2f")
    print(f"The tables and figures are in {HERE.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
