import json
from pathlib import Path

import pytest

from tests.support import read_csv, stored_trials

WHOLE = Path("results/reproduction")

pytestmark = pytest.mark.usefixtures("few_iterations")


def trials():
    return sum(stored_trials(folder) for folder in WHOLE.glob("*/*"))


def test_one_page_that_resumes_and_can_be_rebuilt(cli):
    said = cli("reproduce", "--runs", 1, "--no-plots").stdout
    assert "Under the published rules, of 15 claims" in said
    assert trials() == 2 * (5 + 1 + 4 * 3 * 6)
    first = (WHOLE / "published/functions/trials.jsonl").read_bytes()

    data = json.loads(cli("reproduce", "--runs", 2, "--json", "--latex").stdout)
    assert (WHOLE / "published/functions/trials.jsonl").read_bytes().startswith(first)
    assert trials() == 2 * (2 * 5 + 1 + 2 * 4 * 3 * 6)
    page = (WHOLE / "report.html").read_text("utf-8")
    titles = [
        *map(str, (1, 2, 3, 4, 5, 10)),
        *(f"{n}{part}" for n in range(6, 10) for part in "ab"),
    ]
    assert all(f"<h2>Table {title}:" in page for title in titles)
    assert page.count("data:image/png") == 2
    assert "Hans-Dietrich Haasis" in page

    (row,) = (
        row for row in data["table3"] if (row["function"], row["algorithm"]) == ("step", "abc")
    )
    assert row["mean_printed"] == 8.142
    for rules in "standard", "published":
        summary = read_csv(WHOLE / rules / "functions/summary.csv")
        (own,) = (
            r for r in summary if (r["dim"], r["function"], r["algorithm"]) == ("80", "step", "abc")
        )
        assert row[f"mean_{rules}"] == float(own["mean"])
    assert row["mean_standard"] != row["mean_published"]

    assert json.loads(cli("report", WHOLE, "--json", "--no-plots").stdout) == data
    (WHOLE / "standard/figure1/trials.jsonl").write_bytes(b"")
    assert "lacks trials" in cli("report", WHOLE, code=2).stderr


def test_a_users_file_is_not_replaced(cli):
    Path("mine").mkdir()
    Path("mine/table2.csv").write_text("mine")
    assert "table2.csv" in cli("reproduce", "--out", "mine", code=2).stderr
    assert Path("mine/table2.csv").read_text() == "mine"
