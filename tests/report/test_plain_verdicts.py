"""A sentence claims no more than the runs show, and keeps to one unit."""

from types import SimpleNamespace

import pytest

from etvsched.experiment.statistics.intervals import paired_difference
from etvsched.report.contents.runs import findings
from etvsched.report.schedule.clock import at_least, part_of


def sample(policy, waits):
    def minus(other, _):
        return paired_difference(dict(enumerate(waits)), dict(enumerate(other.waits)))

    return SimpleNamespace(policy=policy, case=None, waits=waits, minus=minus)


@pytest.mark.parametrize(
    ("waits", "is_clear"), [([20, 31, 40], True), ([5, 40, 30], False), ([10, 20, 30], False)]
)
def test_no_policy_does_best_by_chance(monkeypatch, waits, is_clear):
    monkeypatch.setattr(findings, "_lead", lambda *_: "")
    samples = [sample("replan", [10, 20, 30]), sample("plan", waits)]
    verdict = next(findings.of_policies(samples, "replan", ["mean_wait"], None))
    assert verdict.startswith("replan does best." if is_clear else "No policy is clearly best")


def test_a_part_has_the_unit_of_its_whole():
    assert [part_of(1260, part) for part in (720, 530.5)] == ["12 min", "8.8 min"]
    assert (part_of(590, 530.5), at_least(119, 1260)) == ("530.5 s", "at least 1.9 min")
