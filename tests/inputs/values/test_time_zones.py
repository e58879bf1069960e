"""Summer time, named zones, the airlines' ways to write a time, and durations."""

import datetime as dt
import random
from zoneinfo import ZoneInfo

import pytest

from etvsched.inputs.values.time_reader import read_time
from etvsched.model.scenario import Rules
from etvsched.report.schedule.clock import Clock
from tests.inputs.samples import assert_lines, refusal, tasks_of

HOUR = 3600
BERLIN = "model.time_zone=Europe/Berlin"


def due(start, cell, *settings):
    return tasks_of(f"slot;due\nI(1-2-3);{cell}\n", f"model.start_time={start}", *settings)[0].due


@pytest.mark.parametrize(
    "cell",
    [
        *("0605Z", "06:05z", "0605 UTC", "0705L", "07:05 LT", "02MAR26 0705", "2mar2026 07:05"),
        *("02MAR 0705", "02MAR26/0605Z", "Mon 02 Mar 2026 07:05", "01MAR26 0705+1", "07:05 MEZ"),
        *("2026-03-02 01:05 EST", "2026-03-02T07:05+01:00[Europe/Berlin]", "14:05 UTC+8"),
        *("2026-03-02 15:05 Asia/Tokyo", "2026-03-02 07:05:00 +0100 CET", "202603020605Z"),
        *("1772431500", "1772431500000", "1772431500.0", "PT1H5M", "P0DT1H5M0S", "1h 5min"),
        *("0 days 01:05:00", "0 days 01:05:00.000000"),
    ],
)
def test_every_spelling_of_five_past_seven_in_berlin(cell):
    assert due("2026-03-02 06:00", cell, BERLIN) == HOUR + 300


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        *(("00:30+1", 2.5), ("0030+1", 2.5), ("23:00 (+1)", 25), ("22:00-1", -24)),
        *(("1 day, 2:00:00", 26), ("1 day 02:00:00", 26), ("-1 days +23:00:00", -1)),
        ("01JAN 0030", 2.5),
    ],
)
def test_other_days(cell, hours):
    assert due("2026-12-31 22:00", cell) == hours * HOUR


def test_a_night_in_which_the_clocks_change():
    assert due("2026-03-28 22:00", "06:00", BERLIN) == 7 * HOUR
    assert due("2026-10-24 22:00", "2026-10-25 06:00", BERLIN) == 9 * HOUR
    assert due("2026-10-24 22:00", "02:30 CEST", BERLIN) == 4.5 * HOUR
    assert due("2026-10-24 22:00", "02:30 CET", BERLIN) == 5.5 * HOUR
    assert due("2026-10-24T20:00Z", "06:00", "table.time_zone=Europe/Berlin") == 9 * HOUR


def test_a_named_zone_settles_an_abbreviation():
    assert due("2026-03-02T00:00Z", "09:00 CST", "table.time_zone=Asia/Shanghai") == HOUR
    assert due("2026-03-02T14:00Z", "09:00 CST", "table.time_zone=America/Chicago") == HOUR


@pytest.mark.parametrize(
    ("start", "cell", "settings", "phrases"),
    [
        ("2026-10-24 22:00", "02:30", [BERLIN], ("line 2", "occurs twice", "model.time_zone")),
        ("2026-03-28 22:00", "2026-03-29 02:30", [BERLIN], ("line 2", "never occurs")),
        ("2026-10-25 02:30", "60", [BERLIN], ("start_time", "occurs twice", "+02:00 or +01:00")),
        ("2026-07-01 06:00", "07:00 CET", [BERLIN], ("line 2", "has CEST on that day")),
        ("2026-07-01 06:00", "07:00", ["table.time_zone=UTC"], ("line 2", "model.time_zone")),
        ("06:00", "0605Z", [BERLIN], ("line 2", "needs a date")),
        ("06:00", "60", ["model.time_zone=Mars/Base"], ("model.time_zone", "unknown time zone")),
        ("2026-07-01T06:00Z", "07:00 [Europe/Nowhere]", [], ("line 2", "unknown time zone")),
    ],
)
def test_a_time_that_is_not_one_instant(start, cell, settings, phrases):
    assert_lines(refusal(due, start, cell, *settings), phrases)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"])
def test_clock_times_are_those_of_the_zone_and_read_back(zone):
    rules, rng = Rules(start_time="2026-03-01T12:00:00", time_zone=zone), random.Random(zone)
    start = dt.datetime(2026, 3, 1, 12, tzinfo=ZoneInfo(zone)).timestamp()
    for seconds in rng.sample(range(300 * 86400), 50):
        cell = Clock.of(rules).cell(seconds)
        assert cell == str(dt.datetime.fromtimestamp(start + seconds, ZoneInfo(zone)))
        assert read_time(cell, rules) == seconds


def test_the_replay_is_told_when_the_clocks_change():
    assert Clock("2026-03-28T22:00:00", "Europe/Berlin").changes(86400) == [(4 * HOUR, HOUR)]
