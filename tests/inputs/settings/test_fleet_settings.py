"""The `fleet` section and the `etv` column. The rack has 60 columns, 3.75 m apart."""

import re

import pytest

from etvsched.inputs.config import load_config
from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position
from tests.inputs.samples import CONFIG, assert_lines, load, refusal
from tests.support import ROOT

TWO = "{size: 2, clearance: 11.25 m, overrun: 22.5 m}"
TABLE = "id,slot\na,I(1-2-30)\n"


def with_fleet(fleet, *overrides, table=TABLE, config=CONFIG):
    return load(*overrides, table=table, config=f"{config}fleet: {fleet}\n")


def at(*columns):
    return tuple(Position(1, 1, column) for column in columns)


@pytest.mark.parametrize(
    ("size", "columns"), [(2, (1, 60)), (3, (1, 30, 60)), (8, (1, 9, 17, 26, 34, 43, 51, 60))]
)
def test_the_shipped_fleet_spreads_evenly(size, columns):
    overrides = f"fleet.size={size}", *["fleet.overrun=80"] * (size > 3)
    fleet = load_config(ROOT / "configs/fleet.yaml", overrides).subject.fleet
    assert (fleet.starts, fleet.clearance) == (at(*columns), 11.25)


def test_the_starts_give_the_size_and_replace_the_start_of_the_etv():
    fleet = "{clearance: 1125 cm, starts: [1-1-10, [1, 1, 13]]}"
    config = with_fleet(fleet, config=CONFIG.replace("  start: 1-1-1\n", ""))
    assert config.subject.fleet == Fleet(at(10, 13), 11.25, 0)
    assert config.settings["fleet"] == {
        "size": 2,
        "clearance": 11.25,
        "overrun": 0,
        "starts": ["1-1-10", "1-1-13"],
    }


def test_a_fleet_of_one_is_no_fleet():
    table = "id,slot,etv\na,I(1-2-30),7\n"
    config = with_fleet(TWO, "fleet.size=1", table=table)
    assert config.subject == load(table=table).subject
    assert "ignoring the column 'etv'" in config.warnings[0]
    assert with_fleet("{starts: [2-3-4]}").subject.starts == (Position(2, 3, 4),)
    assert "etv.start is missing" in refusal(load, config=CONFIG.replace("  start: 1-1-1\n", ""))


def test_the_etv_column():
    table = "slot,ETV\nI(1-2-30),2\nI(1-2-31),3 | 1.0\nI(1-2-32),\n"
    tasks = with_fleet(TWO, "fleet.size=3", table=table).subject.tasks
    assert [task.etvs for task in tasks] == [(2,), (1, 3), ()]
    listed = CONFIG.replace("tasks.csv", "[{slot: I(1-2-3), etv: [2, 1]}]")
    assert with_fleet(TWO, config=listed).subject.tasks[0].etvs == (1, 2)


@pytest.mark.parametrize(
    ("fleet", "phrase"),
    [
        ("{size: 2}", "fleet.clearance is missing"),
        ("{size: 2, clearance: 0}", "fleet.clearance: '0' is not a length"),
        ("{size: 9, clearance: 1}", "fleet.size: '9'"),
        ("{size: 2, clearance: 4, overrun: -1}", "fleet.overrun: '-1'"),
        ("{sise: 2}", "did you mean 'size'"),
        ("{size: 3, clearance: 4, starts: [1-1-1, 1-1-9]}", "fleet.starts has 2 positions"),
        ("{clearance: 4, starts: [1-1-9, 1-1-1]}", "out of order"),
        ("{clearance: 11.3, starts: [1-1-1, 2-5-4]}", "too close: 11.25 m apart"),
        ("{clearance: 4, starts: [1-1-1, 1-1-61]}", "1-1-61 is outside the rack"),
        ("{clearance: 4, starts: 1-1-1}", "give a list"),
        ("{size: 4, clearance: 80}", "do not fit on a rail of 221.25 m; lower fleet.size to 3"),
        ("{size: 4, clearance: 80, overrun: 50}", "do not fit on the rail at the start"),
    ],
)
def test_a_faulty_fleet(fleet, phrase):
    assert_lines(refusal(with_fleet, fleet), ("config.yaml, line 15", phrase))


@pytest.mark.parametrize("cell", ["3", "0", "A", "1;2", "1|3"])
def test_an_unknown_etv(cell):
    message = refusal(with_fleet, TWO, table=f"slot,etv\nI(1-2-3),1\nI(1-2-4),{cell}\n")
    assert_lines(message, ("tasks.csv, line 3: etv:", "unknown ETV", "1 to 2"))


@pytest.mark.parametrize(
    ("row", "needed", "cures"),
    [
        ("I(1-2-1),2,", 11.25, ["another ETV"]),  # ETV 2 begins at x = 11.25
        ("O(1-2-60),1,", 11.25, ["another ETV"]),
        ("I(1-2-60),,R0", 7.5, ["another gate"]),  # ETV 2 lacks 7.5 m for R0, ETV 1 more
    ],
)
def test_an_unreachable_task_is_told_the_overrun_that_helps(row, needed, cures):
    table, gate = f"slot,etv,gate\n{row}\n", "terminal.entrances.R0=1-1-2"
    message = refusal(with_fleet, TWO, gate, "fleet.overrun=0", table=table)
    assert_lines(message, ("tasks.csv, line 2", f"raise fleet.overrun to {needed} m"))
    assert re.findall("another \\w+", message) == cures
    assert with_fleet(TWO, gate, f"fleet.overrun={needed}", table=table).subject.fleet
    assert refusal(with_fleet, TWO, gate, f"fleet.overrun={needed - 0.01}", table=table)


def test_many_unreachable_tasks_get_one_figure():
    table = "slot,etv\n" + "".join(f"I(1-{n}-3),2\n" for n in range(1, 9)) + "I(1-2-1),2\n"
    lines = refusal(with_fleet, TWO, "fleet.overrun=0", table=table).splitlines()
    assert lines[5:] == ["4 more tasks cannot be reached; a fleet.overrun of 11.25 m serves all 9"]


def test_an_open_slot_needs_a_column_of_its_zone_within_reach():
    table, tight = "direction,load,zone,etv\nin,A,end,1\n", ("stock=[]", "fleet.overrun=0")
    assert with_fleet(TWO, *tight, "terminal.zones.end.columns=[57, 60]", table=table)
    message = refusal(with_fleet, TWO, *tight, "terminal.zones.end.columns=[58, 60]", table=table)
    assert_lines(message, ("line 2", "a slot of the zone 'end'", "fleet.overrun to 3.75 m"))
