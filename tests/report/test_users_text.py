"""Text stays text in every output, and numbers keep their digits."""

import csv
import re
import shlex
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tests.support import PAPER, XINZHENG_CONFIG, read_csv

IDS = [
    "=1+1",
    "<b>",
    "[red]",
    "$x_1$",
    "007",
    "a b",
    "it's",
    "@x",
    "\\end{x}",
    "50%&#",
    "货物",
    "-1",
]
GATES = "--set", r"terminal.exits={'$\bad{$': 1-1-8, '<i>[/]': 1-1-58}"
CONFIG = XINZHENG_CONFIG, "--tasks", "odd.csv", *GATES


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def printed(cli):
    with Path("odd.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [(name, f"O(1-2-{5 * n})", 100) for n, name in enumerate(IDS, 1)]
        csv.writer(file).writerows([("id", "slot", "due"), *rows])
    options = "--runs", 2, "--iterations", 2, "--time-limit", 0.1, "--latex", "--out", "out"
    return cli("run", *CONFIG, *options).stdout


def test_ids_are_shown_as_typed_and_come_back_unchanged(printed, ask):
    page = Page("out/report.html")
    assert not {"b", "i"} & set(page.tags)
    assert all(name in printed and name in page.texts for name in IDS)
    assert page.links
    assert all(link.startswith("data:") for link in page.links)
    for table in Path("out").glob("*.csv"):
        assert not any(re.match("[=+@]", cell) for row in read_csv(table) for cell in row.values())
    assert ask("score", *CONFIG, "--tasks", "out/tasks.csv")["route"] == IDS
    assert all(sorted(shlex.split(r["route"])) == sorted(IDS) for r in read_csv("out/trials.csv"))
    for route in "out/schedule.csv", *(row["route"] for row in read_csv("out/trials.csv")):
        assert sorted(ask("score", *CONFIG, "--route", route)["route"]) == sorted(IDS)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.usefixtures("printed")
def test_the_latex_tables_compile():
    command = "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "tables.tex"
    done = subprocess.run(command, cwd="out", capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout


def test_latex_escapes_what_it_would_act_on(printed):
    latex = Path("out/tables.tex").read_text(encoding="utf-8")
    for escaped in r"\$x\_1\$", r"50\%\&\#", r"\textbackslash{}end\{x\}", r"\textless{}b":
        assert escaped in latex


def test_a_narrow_window_cuts_no_digit(cli, monkeypatch):
    run = "run", PAPER, "--runs", 2, "--iterations", 2, "--no-plots"
    wide = cli(*run).stdout
    monkeypatch.setenv("COLUMNS", "20")
    assert cli(*run).stdout == wide
    for row in read_csv("results/paper/summary.csv"):
        assert f"{float(row['mean']):.3f}" in wide
