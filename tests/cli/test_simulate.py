from collections import Counter
from pathlib import Path

import pytest

from etvsched.simulation.policies.choice import POLICIES
from tests.support import ROOT, XINZHENG_CONFIG, read_csv


def test_each_policy_stands_beside_hindsight(cli):
    cli("generate", XINZHENG_CONFIG, "--size", 9, "--rate", 90, "--out", "shift.csv")
    options = "--tasks", "shift.csv", "--notice", 60, "--evaluations", 500, "--out", "out"
    cli("simulate", XINZHENG_CONFIG, "--policies", ",".join(POLICIES), *options)
    rows = read_csv("out/summary.csv")
    columns = "policy total_time total_lateness late_tasks mean_wait objective"
    assert list(rows[0])[:6] == columns.split()
    assert [row["policy"] for row in rows] == [*POLICIES, "hindsight"]
    for row in rows:
        steps = read_csv(f"out/schedule_{row['policy']}.csv")
        assert (len(steps), steps[-1]["finish"]) == (9, row["total_time"])
        assert float(row["objective"]) >= float(rows[-1]["objective"]) - 1e-6
    assert Path("out/timeline.png").exists()


def test_the_shipped_shift_is_what_its_comment_says(cli):
    recipe = (ROOT / "configs/shift.yaml").read_text().splitlines()[1].split()[4:]
    made = cli("generate", XINZHENG_CONFIG, *recipe).stdout
    assert made == (ROOT / "configs/shift.csv").read_text()


def test_a_generated_table_is_physically_consistent(cli):
    options = "--size", 3000, "--inbound-share", 0.6, "--rate", 50, "--waves", 3
    cli("generate", XINZHENG_CONFIG, *options, "--out", "day.csv")
    tasks = read_csv("day.csv")
    assert Counter(task["direction"] for task in tasks) == {"inbound": 1800, "outbound": 1200}
    releases = [float(task["release"]) for task in tasks]
    assert releases == sorted(releases)
    assert releases[-1] == pytest.approx(3600 * 3000 / 50, rel=0.01)
    by_ninth = Counter(int(9 * release / (releases[-1] + 1)) for release in releases)
    assert {ninth for ninth, _ in by_ninth.most_common(3)} == {1, 4, 7}
    assert all(float(task["due"]) > float(task["release"]) for task in tasks)
    assert "in a row" not in cli("score", XINZHENG_CONFIG, "--tasks", "day.csv", "-q").stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--size", 10_001], "--size"),
        (["--inbound-share", 2], "from 0 to 1"),
        (["--size", 2000, "--inbound-share", 1], "do not fit 944 slots"),
        (["--out", "mine.csv"], "is not replaced"),
    ],
)
def test_generate_refuses(cli, flags, message):
    Path("mine.csv").write_text("mine")
    assert message in cli("generate", XINZHENG_CONFIG, *flags, code=2).stderr
    assert Path("mine.csv").read_text() == "mine"
