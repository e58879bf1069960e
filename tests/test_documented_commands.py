"""What the README, the docs and each --help show must run, here at small sizes."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from etvsched.cli import app
from tests.support import ROOT, read_csv

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
RESEARCH = ROOT / "docs/walkthrough-research.md"
FEW_TRIALS = ["--runs", 1, "--evaluations", 300, "--no-plots"]
BRIEFLY = ["--time-limit", 0.2]
SMALL = {
    "run": FEW_TRIALS + BRIEFLY,
    "tune": [*FEW_TRIALS, *BRIEFLY, "--candidates", 1],
    "bench": FEW_TRIALS,
    "reproduce": ["--runs", 1, "--no-plots"],
    "solve": BRIEFLY,
    "simulate": [*BRIEFLY, "--evaluations", 300, "--no-plots"],
    "generate": ["--size", 20],
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


@pytest.fixture
def run_all(cli, monkeypatch):
    """Run the etvsched commands of a text, in a folder with the files that examples name."""
    cli("init")
    shutil.copytree(ROOT / "configs", "configs")
    Path("night.yaml").write_text("extends: config.yaml")
    Path("costs.py").write_text("def sphere(x): return (x * x).sum()")
    Path("mine.py").write_text(blocks(RESEARCH, "python")[0])
    monkeypatch.setattr(sys, "path", list(sys.path))  # --objective adds to it
    book, tasks = openpyxl.Workbook(), read_csv("tasks.csv")
    for row in [list(tasks[0]), *(list(task.values()) for task in tasks)]:
        book.active.append(row)
    book.save("today.xlsx")

    def run(text):
        commands = re.findall(r"^\s*etvsched (?!init)([^>\n]*)", text, re.M)
        for words in (shlex.split(command, comments=True) for command in commands):
            lenient = ["--max-gap", 100] * ("--max-gap" in words)  # the budgets are tiny
            few_runs = ["--runs", 2] * ("--runs" in words)
            cli(*words, *few_runs, *SMALL.get(words[0], []), *lenient)
        return len(commands)

    return run


@pytest.mark.usefixtures("few_iterations")
def test_the_commands_in_the_docs(run_all):
    assert sum(run_all("".join(blocks(page, "sh"))) for page in PAGES if page != RESEARCH) >= 15


def test_the_researchers_walk_through(run_all):
    assert run_all("".join(blocks(RESEARCH, "sh"))) == 7
    compared = {
        "paper": {"pso", "abc", "fdabc", "pfdabc", "rmdabc"},
        "equal-work": {"abc", "rmdabc", "mine:optimise", "jso"},
        "against-tuned": {"rmdabc", "mine:optimise"},
        "cec": {"abc", "jso", "mine:optimise"},
    }
    for folder, algorithms in compared.items():
        assert {row["algorithm"] for row in read_csv(f"{folder}/summary.csv")} == algorithms
    assert not Path("equal-work/previous").exists()  # adding jso kept the other trials
    assert Path("cec/tables.tex").exists()
    assert len(list(Path("ioh").glob("*/*.json"))) == 3 * 3  # algorithms × functions


def test_the_examples_in_the_help(run_all):
    helps = {command.callback.__name__: command.epilog for command in app.registered_commands}
    order = "check", "generate", "run", "report", "solve", "score", "simulate"
    texts = [*(helps[name] for name in order), app.registered_groups[0].typer_instance.info.epilog]
    assert run_all("\n".join(texts)) >= 14


@pytest.mark.usefixtures("run_all")
@pytest.mark.filterwarnings("ignore:.*two retrievals")
def test_the_python_examples(capsys):
    for example in blocks(ROOT / "docs/api.md", "python"):
        exec(example, {})
    assert "optimal 4743.438" in capsys.readouterr().out


@pytest.mark.usefixtures("run_all")
@pytest.mark.parametrize(("route", "code"), [("best/schedule.csv", 0), ("tasks.csv", 3)])
def test_the_gate_for_ci(cli, route, code):
    cli("solve", "config.yaml", "--out", "best", "--no-plots")
    (script,) = blocks(ROOT / "docs/clusters-and-ci.md", "bash")
    env = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-c", script, "gate", "today.xlsx", route], env=env)
    assert done.returncode == code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
