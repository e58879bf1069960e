"""On a day with release times, `solve` shows its schedule beside first come, first served."""

import json
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from etvsched.experiment.cases.case import Case, problem_of
from etvsched.model.outages import GateOutage, Outages
from etvsched.model.proof import Proof
from etvsched.report.assemble import build_report
from etvsched.swarm_settings import SwarmSettings
from etvsched.workflow.first_come import FirstCome
from etvsched.workflow.observer import Observer
from tests.report.stored import results_of
from tests.report.test_rules import fetches
from tests.support import XINZHENG_CONFIG

# The far task comes first, and would make the urgent one late.
TASKS = """id,direction,row,layer,column,release,due
far,outbound,1,8,60,1000,5000
urgent,outbound,1,1,4,1001,1060
last,outbound,1,1,4,9000,9500
"""
DAY = XINZHENG_CONFIG, "--tasks", "tasks.csv"


def comparison_of(scenario, time_limit=10.0):
    return FirstCome(Case(problem_of(scenario), "day", SwarmSettings(), 0, time_limit=time_limit))


def test_it_is_the_policy_fifo_and_a_folder_opens_with_or_without_it(cli):
    Path("tasks.csv").write_text(TASKS)
    solved = json.loads(cli("solve", *DAY, "--json", "--out", "out", "--no-plots").stdout)
    fifo, _ = json.loads(cli("simulate", *DAY, "--policies", "fifo", "--json").stdout)["summary"]
    assert solved["fifo"].items() <= fifo.items()
    assert (solved["late_tasks"], fifo["late_tasks"]) == ({}, 1)
    assert solved["saving_percent"] > 0

    told = cli("report", "out", "--no-plots", "--quiet").stdout
    assert "By comparison, first come, first served gives 1 task late" in told
    assert "This is optimal, proven" in told
    assert "%" not in told

    trials = Path("out/trials.jsonl")
    trials.write_text("".join(trials.read_text().splitlines(keepends=True)[:-1]))
    assert "the table's order gives 1 task late" in cli("report", "out", "--no-plots").stdout


def test_an_unproven_result_is_called_so_with_its_gap_in_seconds():
    report = build_report(results_of(fetches(1, release=9000.0), proof=Proof(9030.0)))
    assert report.findings[-1].startswith(
        "This is not proven optimal: after 0.0 s the objective is 6.5 s above the lower bound"
    )


@pytest.mark.parametrize(
    "scenario, limit", [(fetches(3), 10), (fetches(2000, release=1.0), 1)], ids=["untimed", "long"]
)
def test_it_takes_no_time_without_releases_or_where_it_would_not_fit(scenario, limit):
    comparison = comparison_of(scenario, limit)
    assert (comparison.reserve, comparison.records(limit, Observer())) == (0, [])


def test_its_time_is_kept_from_the_search_and_it_never_doubles_a_short_one():
    comparison = comparison_of(fetches(2000, release=1.0), 30)
    assert 0 < comparison.reserve <= 3
    assert comparison.records(0.1, Observer()) == []


def test_it_gives_way_to_ctrl_c():
    class Interrupted(Observer):
        def run_stoppable(self, work):
            (stop := threading.Event()).set()
            return work(stop)

    assert comparison_of(fetches(2, release=1.0)).records(1, Interrupted()) == []


def test_it_may_be_stranded():
    scenario = fetches(2, release=1.0)
    first, second = scenario.tasks
    tasks = replace(first, gates=("C7",)), replace(second, release=2.0)
    scenario = replace(scenario, tasks=tasks)
    assert comparison_of(scenario).records(1, Observer())
    closing = replace(scenario, outages=Outages((GateOutage("C1", 60),)))
    assert comparison_of(closing).records(1, Observer()) == []
