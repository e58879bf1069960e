"""Keep the summaries of `etvsched reproduce`, and run the named checks again, or `all`."""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
REPRODUCTION, CHECK_FOLDERS = ROOT / "results/reproduction", ROOT / "results/checks"

RIVALS = "--algorithms abc,fdabc,pfdabc,rmdabc,jso,lshade,cmaes"
BUDGET = "--evaluations 300000"
CHECKS = {
    "scheduling": {
        "published_300k": "run configs/paper.yaml --evaluations 300000",
        "published_5m": "run configs/paper.yaml --evaluations 5000000",
        "physical": "run configs/xinzheng.yaml",
        "physical_300k": "run configs/xinzheng.yaml --evaluations 300000",
        "physical_5m": "run configs/xinzheng.yaml --evaluations 5000000",
        "published_rivals": f"run configs/paper.yaml --evaluations 300000 {RIVALS}",
        "physical_rivals": f"run configs/xinzheng.yaml --evaluations 300000 {RIVALS}",
        "published_dabc": f"run configs/paper.yaml {BUDGET} --algorithms dabc",
        "physical_dabc": f"run configs/xinzheng.yaml {BUDGET} --algorithms dabc",
    },
    "functions": {
        "plain_300k": "bench cec --dim 80 --evaluations 300000",
        "plain_3m": "bench cec --dim 80 --evaluations 3000000",
        "shifted": "bench cec --dim 80 --shift",
        "shifted_3m": "bench cec --dim 80 --shift --evaluations 3000000",
        "rotated": "bench cec --dim 80 --shift --rotate",
        "rotated_3m": "bench cec --dim 80 --shift --rotate --evaluations 3000000",
    },
    "tuned": {
        f"{cycle}_tuned_{name}": f"tune configs/{config}.yaml --algorithm {name} {BUDGET}"
        for cycle, config in (("published", "paper"), ("physical", "xinzheng"))
        for name in ("abc", "fdabc", "rmdabc")
    },
    "suites": {"cec2022": "bench cec --suite cec2022 --runs 6 --algorithms fdabc,jso,lshade,cmaes"},
    "parameters": {"parameters": "run configs/parameters.yaml"},
}
KEPT = {
    "scheduling": ("summary", "comparisons"),
    "functions": ("summary", "comparisons", "ranks"),
    "tuned": ("summary",),
    "suites": ("summary", "ranks", "friedman", "pairwise"),
    "parameters": ("summary",),
}
FIGURES = {"parameters": "sweep.png", "cec2022": "critical_difference_d10.png"}
LEFT_OUT = "seconds", "p_value", "p_holm"  # times belong to a machine; `better` has the verdict


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def write(path: Path, rows: list[dict[str, str]]) -> None:
    columns = [name for name in rows[0] if not any(part in name for part in LEFT_OUT)]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def keep_reproduction() -> None:
    for table in REPRODUCTION.glob("*.csv"):
        write(HERE / "tables" / table.name, read(table))
    for figure in REPRODUCTION.glob("*.png"):
        shutil.copy(figure, HERE / "figures")


def run_check(group: str, name: str) -> None:
    words = CHECKS[group][name].split()
    print("etvsched", *words, flush=True)
    command = sys.executable, "-m", "etvsched", *words, "--quiet", "--out", CHECK_FOLDERS / name
    subprocess.run(command, cwd=ROOT, check=True)


def keep_check(group: str, name: str) -> None:
    """Its rows replace those of the same name."""
    for table in KEPT[group]:
        kept, order = HERE / f"checks/{group}_{table}.csv", list(CHECKS[group])
        rows = [row for row in read(kept) if row["check"] != name] if kept.exists() else []
        rows += [{"check": name, **row} for row in read(CHECK_FOLDERS / name / f"{table}.csv")]
        write(kept, sorted(rows, key=lambda row: order.index(row["check"])))
    if name in FIGURES:
        shutil.copy(CHECK_FOLDERS / name / FIGURES[name], HERE / "figures")


def main(names: list[str]) -> None:
    groups = {name: group for group, checks in CHECKS.items() for name in checks}
    if unknown := set(names) - {*groups, "all"}:
        sys.exit(f"no check is called {', '.join(unknown)}; there are {', '.join(groups)}")
    keep_reproduction()
    for name in groups if "all" in names else names:
        run_check(groups[name], name)
        keep_check(groups[name], name)


if __name__ == "__main__":
    main(sys.argv[1:])
