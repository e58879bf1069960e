"""What a planner is told about gates, outages, priorities and the safety margin."""

from dataclasses import replace

import numpy as np
import pytest

from etvsched.model.delays import gate_waits
from etvsched.model.gate_periods import full_periods
from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage, GateOutage, Outages
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.task import Task
from etvsched.model.time_use import time_use
from etvsched.report.assemble import build_report
from etvsched.report.contents.schedules import task_rows
from etvsched.report.schedule.tracks import tracks_of
from etvsched.solvers.choice import solver_for
from tests.report.stored import files_of, results_of
from tests.report.test_outcome import rows_of
from tests.rules.samples import ruled_day
from tests.support import ETV, XINZHENG


def fetches(size, clearing=0, places=1, closed=(), out=(), margin=0.0, **own):
    """Unhindered, the visits to C1 begin at 33.625 s and then every 48 s, and take 12.5 s."""
    terminal = replace(
        XINZHENG, clearing_times={"C1": clearing} if clearing else {}, gate_places={"C1": places}
    )
    tasks = (Task(f"t{n}", "outbound", Position(1, 1, 4), ("C1",), **own) for n in range(size))
    outages = Outages(tuple(GateOutage("C1", *times) for times in closed), tuple(out))
    rules = Rules(slot_order="ignore", safety_margin=margin)
    return Scenario(terminal, ETV, tuple(tasks), rules, outages=outages)


def report_of(scenario):
    return build_report(results_of(scenario))


@pytest.mark.parametrize(
    "scenario, full, closed",
    [
        (fetches(3, clearing=30), 0, 0),
        (fetches(3, clearing=100), 2 * 64.5, 0),  # the ETV is back after 35.5 s
        (fetches(3, clearing=100, places=2), 16.5, 0),
        (fetches(2, closed=[(90, 200)]), 0, 118.375),  # the second visit would end at 94.125 s
        (fetches(2, closed=[(50, 81)]), 0, 0),
        (fetches(2, clearing=100, closed=[(150, 200)]), 55.875, 62.5),
    ],
)
def test_the_time_lost_at_a_gate(scenario, full, closed):
    results = results_of(scenario)
    (row,) = (row for row in rows_of(files_of(results)["gates.csv"]) if row["gate"] == "C1")
    lost = [float(row[name]) for name in ("time_lost", "while_full", "while_closed")]
    assert lost == pytest.approx([full + closed, full, closed])
    data = build_report(results).data
    assert data["gate_waits"]["C1"] == data["waiting_for_gates"] == pytest.approx(full + closed)
    assert data["total_time"] == pytest.approx(48 * len(scenario.tasks) - 1.875 + full + closed)


def test_waiting_for_a_release_is_not_blamed_on_the_entrance():
    first = Task("a", "inbound", Position(1, 1, 4), ("R1",))
    tasks = first, replace(first, id="b", release=100.0)
    terminal = replace(XINZHENG, clearing_times={"R1": 100.0})
    report = report_of(Scenario(terminal, ETV, tasks, Rules(slot_order="ignore")))
    assert report.data["gate_waits"]["R1"] == 24  # the first loading ends at 24 s
    assert "Full gates hold up 1 task. The ETV loses 24.0 s at R1." in report.findings


def test_an_outage_and_the_way_to_it_are_neither_work_nor_idling():
    report = report_of(fetches(2, out=[EtvOutage(1, 70, 200, Position(1, 1, 4))]))
    (use,) = report.data["time_use"]
    assert use == pytest.approx(
        {"etv": 1, "tasks": 2, "at_work": 46.125 + 36.5, "idle": 70 - 46.125 - 11.5}
        | {"giving_way": 0, "waiting_for_gates": 0, "out_of_service": 11.5 + 130}
    )
    assert sum(row["share_percent"] for row in report.tables[0].rows) == pytest.approx(100)


@pytest.mark.parametrize("etvs", [1, 2, 3])
def test_times_add_up_and_each_etv_is_where_it_parks(etvs):
    lost = parked = 0
    for seed in range(25):
        scenario = ruled_day(seed, 8, etvs)
        schedule = solver_for(scenario).table_order()
        for use in time_use(scenario, schedule):
            assert min(use) >= 0
            assert sum(use[2:]) == pytest.approx(schedule.makespan), seed
            lost += use.waiting_for_gates
        for track in tracks_of(scenario, schedule):
            for _, position, *times in track.parkings:
                height = (position.layer - 1) * scenario.terminal.slot_height
                assert track.drive.at(np.array(times)) == pytest.approx(scenario.x_of(position))
                assert track.lift.at(np.array(times)) == pytest.approx(height, abs=1e-6)
                parked += 1
        full, waits = full_periods(scenario, schedule), gate_waits(scenario, schedule)
        for step in schedule.steps:
            start = step.load_start if step.task.direction == "inbound" else step.unload_start
            assert not any(begin < start < end - 1e-6 for begin, end in full.get(step.gate, ()))
            if etvs == 1 and step.task.direction == "outbound":  # nothing else holds it up
                wait = waits[step.task.id].seconds if step.task.id in waits else 0
                assert wait == pytest.approx(step.held_up, abs=1e-6)
    assert lost and parked


def test_the_objective_is_explained_with_priorities_and_a_margin():
    # The tasks end at 46.125 s, 94.125 s and 142.125 s.
    report = report_of(fetches(3, margin=30.0, due=100.0, priority=2.0))
    assert report.findings[1] == "1 other task ends within the safety margin of 30.0 s."
    assert report.findings[-1] == (
        "Objective: 8663.375 s, the total time plus 100 × 84.250 s of lateness weighted by "
        "priority, plus 96.250 s by which tasks overrun the safety margin."
    )
    assert (report.data["total_lateness"], report.data["least_slack"]) == (42.125, -42.125)


def test_slack_is_told_only_where_tasks_are_due():
    report = report_of(fetches(2, due=100.0))
    assert report.findings[0] == "Every task is on time. The least slack: task t1, 5.9 s."
    assert report_of(fetches(2)).data["least_slack"] is None


def test_own_handling_times_and_priorities_get_columns_only_where_used():
    def last_cells(scenario):
        return list(rows_of(files_of(results_of(scenario))["schedule.csv"])[0].items())[-2:]

    scenario = fetches(1, handling_time=20.0, priority=3.0)
    assert last_cells(scenario) == [("own_handling_time", "20.0"), ("priority", "3.0")]
    assert list(task_rows(scenario.tasks)[0].items())[-2:] == [
        ("handling_time", 20),
        ("priority", 3),
    ]
    assert [name for name, _ in last_cells(fetches(1))] == ["load_start", "unload_start"]
    assert files_of(results_of(fetches(1)))["gates.csv"].startswith(b"gate,tasks\n")


def test_the_figures_are_drawn_with_an_outage_that_never_ends():
    scenario = fetches(3, clearing=100, out=[EtvOutage(1, 70, 200)], due=300.0)
    outages = replace(scenario.outages, gates=(GateOutage("C2", 10),))
    files = files_of(results_of(replace(scenario, outages=outages)), plots=True)
    assert all(files[f"{name}.png"].startswith(b"\x89PNG") for name in ("gates", "path", "backlog"))
