"""From the settings of the rules to a scenario, and into a result folder."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from etvsched.experiment.store.record import Outcome, Record, Trial
from etvsched.experiment.store.stored_scenario import dump_scenario, load_scenario
from etvsched.experiment.store.trial_line import from_line, to_line
from etvsched.inputs.config import load_config
from etvsched.model.layout import Position
from etvsched.model.outages import FOREVER, EtvOutage, GateOutage, Outages, Parking
from etvsched.model.route import Route
from tests.rules.samples import ruled_day
from tests.rules.yard import PAIR, sets, write

pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder
OWN_COLUMNS = "slot,priority,Handling time\nO(1-1-3),2,0:01:30\nO(1-1-4),,\n"


def load(*settings, **options):
    return load_config(Path("yard.yaml"), settings, **options)


@pytest.mark.parametrize(
    ("settings", "times"),
    [
        (["=2 min"], {"R": 120, "A": 120, "B": 120}),
        (["=0"], {}),
        (["={a: 0:00:45, B: 0}"], {"A": 45}),
        (["={A: 1, exits: 2, default: 3}"], {"R": 3, "A": 1, "B": 2}),
        (["=60", ".B=5"], {"R": 60, "A": 60, "B": 5}),
        (["={A: 1}", "={B: 2}"], {"B": 2}),
        (["={A: 1, B: 2}", ".A=null"], {"B": 2}),
    ],
)
def test_clearing_times_by_gate(settings, times):
    write()
    config = load(*(f"terminal.clearing_time{setting}" for setting in settings))
    assert config.subject.terminal.clearing_times == times


def test_settings_that_are_not_given_are_not_stored():
    write()
    config = load("outages=[]")
    stored = json.dumps([config.settings, dump_scenario(config.subject)])
    assert not any(word in stored for word in ("clearing", "places", "outages", "margin", "prio"))
    assert not config.subject.features


def test_outages_by_the_clock_are_merged_or_dropped():
    write(
        more="""\
model: {start_time: "22:00"}
outages:
  - {gate: b, from: "23:30", to: "00:30"}
  - {gate: A, from: "20:00", to: "22:00"}
  - {etv: 2, from: "21:00", to: "22:01", at: 1-1-9}
  - {etv: 1, from: 10 min, to: 20 min}
  - {etv: 1, from: 15 min}
"""
    )
    config = load(PAIR)
    assert config.subject.outages == Outages(
        (GateOutage("B", 5400, 9000),),
        (EtvOutage(1, 600, FOREVER, Position(1, 1, -1)), EtvOutage(2, 0, 60, Position(1, 1, 21))),
    )
    assert any("line 19" in text and "not at 1-1-9" in text for text in config.warnings)


def test_a_files_own_columns_are_read_only_if_named():
    write(OWN_COLUMNS)
    unnamed = load()
    assert [(t.priority, t.handling_time) for t in unnamed.subject.tasks] == [(1, None)] * 2
    assert len(unnamed.warnings) == 1
    assert "handling_time and priority only if table.columns names them" in unnamed.warnings[0]
    named = load("table.columns={priority: priority, handling_time: Handling time}")
    assert [(t.priority, t.handling_time) for t in named.subject.tasks] == [(2, 90), (1, None)]


def test_listed_tasks_need_no_mapping_and_words_stay_a_remark():
    write()
    config = load("tasks=[{slot: O(1-1-3), handling_time: 1 min, priority: high}]")
    assert (config.subject.tasks[0].handling_time, config.subject.tasks[0].priority) == (60, 1)
    assert "ignoring the column 'priority'" in config.warnings[0]


def test_replanning_accepts_an_outage_that_nobody_is_in_time_for():
    write(more="outages: [{etv: 1, from: 5, at: 1-1-20}]")
    assert load(replanning=True).subject.outages.etvs[0].begin == 5


def test_check_shows_the_rules(cli, ask):
    write(OWN_COLUMNS, "outages: [{etv: 2, from: 1 min}, {gate: B, from: 5, to: 15}]")
    given = (
        "yard.yaml",
        *sets(PAIR, "terminal.clearing_time.A=90", "table.columns.priority=priority"),
    )
    printed = " ".join(cli("check", *given).stdout.split())
    for phrase in "A 90.0 1", "gate B 5.0 15.0", "ETV 2 60.0 no end at its end of the rail":
        assert phrase in printed
    answer = ask("check", *given)
    assert (answer["clearing_times"], answer["tasks"][0]["priority"]) == ({"A": 90}, 2)


def test_generate_takes_no_notice_of_the_rules(cli):
    write()
    rules = sets("terminal.clearing_time=5 min", "outages=[{gate: A}]", "model.safety_margin=60")
    assert cli("generate", "yard.yaml", "--size", 9, *rules).stdout == (
        cli("generate", "yard.yaml", "--size", 9).stdout
    )


@pytest.mark.parametrize("etvs", [1, 2])
def test_a_scenario_under_all_rules_survives_the_manifest(etvs):
    scenario = ruled_day(1, 6, etvs)
    lasting = (*scenario.outages.gates, GateOutage(next(iter(scenario.terminal.exits)), 1e6))
    scenario = replace(scenario, outages=replace(scenario.outages, gates=lasting))
    assert load_scenario(json.loads(json.dumps(dump_scenario(scenario)))) == scenario


def test_a_trial_keeps_its_parkings_and_its_past_only_if_it_has_any():
    def line(route):
        return to_line(Record.of(Trial("case", "exact", 1), Outcome(1.0, route)))

    route = Route(
        ["a"], parkings=[Parking(2, Position(1, 1, 23), 5, FOREVER)], now=0.0, begun=["a"]
    )
    again = from_line(line(route)).route
    assert (again.parkings, again.now, again.begun) == (route.parkings, 0.0, ["a"])
    assert not {"parkings", "now", "begun"} & set(json.loads(line(Route(["a"]))))


@pytest.mark.parametrize(
    "change",
    [
        "terminal.clearing_time=61",
        "terminal.gate_places=2",
        "outages=[{gate: A, from: 5, to: 16}]",
        "model.safety_margin=1",
        "table.columns.priority=priority",
        "table.columns.handling_time=Handling time",
    ],
)
def test_a_changed_rule_is_another_experiment(cli, change):
    def fingerprint(*settings):
        cli(
            "score",
            "yard.yaml",
            *sets("terminal.clearing_time=60", *settings),
            "--out",
            "out",
            "--no-plots",
        )
        return json.loads(Path("out/manifest.json").read_text())["fingerprint"]

    write(OWN_COLUMNS, "outages: [{gate: A, from: 5, to: 15}]")
    assert fingerprint() == fingerprint("terminal.clearing_time=1 min") != fingerprint(change)
