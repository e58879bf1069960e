"""docs/walkthrough.md, followed word for word, and the other commands on its files."""

import re
import shlex
from pathlib import Path

import pytest

from tests.support import ROOT, read_csv

PAGE = (ROOT / "docs/walkthrough.md").read_text()


@pytest.fixture(autouse=True)
def files(cli):
    for paragraph, content in re.findall(r"^(.+):\n\n```(?:yaml|csv)\n([^`]*)```", PAGE, re.M):
        Path(re.findall(r"`(\w+\.\w+)`", paragraph)[-1]).write_text(content)


def test_each_command_prints_what_the_page_shows(cli):
    sessions = re.findall(r"^```console\n\$ etvsched (.*)\n([^`]*)```", PAGE, re.M)
    assert len(sessions) == 9
    for command, shown in sessions:
        # A proof ends the search, however slow the machine.
        patient = ["--time-limit", 600] * (command.startswith("solve") and "limit" not in command)
        few_runs = ["--runs", 12, "--workers", 1] * command.startswith("simulate")
        no_plots = ["--no-plots"] * ("--out" in command)
        code = 2 * (command == "check terminal.yaml")
        result = cli(*shlex.split(command), *patient, *few_runs, *no_plots, code=code)
        printed = " ".join(result.stdout.split())
        for fragment in re.split("[\n…]", shown):
            assert " ".join(fragment.split()) in printed
    closing = {row["load"]: row for row in read_csv("monday/closing_stock.csv")}
    assert closing.keys() == {"AKE10202XX", "PMC20303XX", "AKE20404XX", "RKN20505XX"}
    assert int(closing["RKN20505XX"]["layer"]) >= 2 and int(closing["RKN20505XX"]["column"]) >= 11
    replanned = {row["load"] for row in read_csv("later/closing_stock.csv")}
    assert replanned == closing.keys() - {"AKE10202XX"} | {"PMC10303XX"}


def test_every_algorithm_gets_the_same_slots_and_is_told_so(cli):
    slots = []
    for algorithm in ("abc", "rmdabc"):
        flags = "--runs", 1, "--evaluations", 300, "--time-limit", 0.1, "--no-plots"
        result = cli("run", "daily.yaml", "--algorithms", algorithm, *flags, "--out", algorithm)
        assert "the same slots" in result.stderr
        rows = read_csv(f"{algorithm}/schedule.csv")
        slots.append({row["id"]: (row["layer"], row["column"]) for row in rows})
    assert slots[0] == slots[1]
    assert slots[0]["AKE20101XX-in"] == slots[0]["AKE20101XX-out"] == ("1", "2")


def test_a_generated_table_can_be_replayed_on_the_opening_stock(cli):
    cli("generate", "daily.yaml", "--loads", "--size", 30, "--out", "made.csv")
    flags = "--policies", "due", "--time-limit", 0.1, "--no-plots", "--out", "out"
    plain = "--set", "table.columns={}", "--set", "table.skip={}"
    cli("simulate", "daily.yaml", "--tasks", "made.csv", *plain, *flags)
    assert len(read_csv("out/schedule_due.csv")) == 30
    assert len(read_csv("out/closing_stock_due.csv")) == 3
