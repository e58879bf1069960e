"""The release and due columns."""

import pytest

from tests.inputs.samples import assert_lines, delimited, load, refusal, tasks_of

HOUR = 3600


def table(*cells, column="due"):
    return delimited([["slot", column], *([f"I(1-2-{n})", c] for n, c in enumerate(cells, 1))])


def dues(start, *cells, settings=()):
    return [task.due for task in tasks_of(table(*cells), f"model.start_time={start}", *settings)]


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [("90", 90), ("0", 0), ("1e3", 1000), ("1.5 min", 90), ("2h", 7200), ("-60", -60)],
)
def test_seconds_and_units(cell, seconds):
    assert dues("null", cell) == [seconds]


@pytest.mark.parametrize(
    "cell",
    [
        *("14:05", "14:05:00", "2:05 PM", "2:05pm", "02:05:00 p.m.", "2:05\u202fPM", "下午2:05"),
        *("2026-03-21T14:05:00", "2026-03-21 14:05", "2026-03-21 14:05:00.000", "20260321T1405"),
        *("2026/3/21 14:05", "21/03/2026 14:05", "3/21/26 2:05 PM", "21.03.2026 14:05"),
        *("21-Mar-2026 14:05", "March 21, 2026 2:05 PM", "2026年3月21日 14:05", "１４：０５"),
        *("2026-03-21T06:05:00Z", "2026-03-21T14:05+08:00", "2026-03-21T02:35-03:30"),
    ],
)
def test_every_spelling_of_five_past_two(cell):
    assert dues("2026-03-21T06:00+08:00", cell) == [8 * HOUR + 300]


@pytest.mark.parametrize("start", ["06:00", "6:00", "'06:00:00'", "6 AM", "2026-03-01 06:00"])
def test_every_spelling_of_the_start(start):
    assert dues(start, "06:30") == [1800]


def test_noon_and_midnight_with_am_and_pm():
    assert dues("00:00", "12:30 AM", "12:30 PM") == [0.5 * HOUR, 12.5 * HOUR]


def test_a_shift_crosses_midnight():
    cells = "23:30", "00:00", "24:00", "1:30 AM", "25:30", "06:00"
    assert dues("22:00", *cells) == [hours * HOUR for hours in (1.5, 2, 2, 3.5, 3.5, 8)]
    assert dues("2026-12-31 22:00", "2027-01-01 01:00") == [3 * HOUR]


def test_a_time_shortly_before_the_start_is_past_and_a_warning_says_so():
    config = load("model.start_time=06:00", table="slot,release,due\nI(1-2-3),05:00,05:30\n")
    task = config.subject.tasks[0]
    assert (task.release, task.due) == (0, -1800)
    assert "'05:30' as 0.5 h before the start" in config.warnings[0]


def test_a_table_that_runs_round_the_clock_has_no_past():
    assert dues("06:00", "18:00", "02:00", "05:30") == [12 * HOUR, 20 * HOUR, 23.5 * HOUR]


def test_a_deadline_follows_its_own_release_into_the_next_day():
    (task,) = tasks_of("slot,release,due\nI(1-2-3),02:00,07:00\n", "model.start_time=06:00")
    assert (task.release, task.due) == (20 * HOUR, 25 * HOUR)


def test_day_and_month_are_not_guessed():
    message = refusal(dues, "2026-03-04 06:00", "03/04/2026 07:00")
    assert_lines(message, ("line 2: due: '03/04/2026 07:00' is ambiguous", "table.date_order"))
    assert "is ambiguous" in refusal(dues, "03/04/2026 06:00", "07:00")


@pytest.mark.parametrize(
    ("others", "settings", "days"),
    [
        ([], ["table.date_order=mdy"], 0),
        ([], ["table.date_order=dmy"], 30),
        (["03/13/2026 06:00"], [], 0),
        (["13/04/2026 06:00"], [], 30),
    ],
)
def test_another_cell_or_a_setting_settles_day_and_month(others, settings, days):
    found = dues("2026-03-04 06:00", "03/04/2026 06:00", *others, settings=settings)
    assert found[0] == days * 24 * HOUR


@pytest.mark.parametrize(
    ("start", "cell", "phrase"),
    [
        ("null", "14:05", "set model.start_time"),
        ("06:00", "2026-03-01 14:05", "model.start_time needs one too"),
        ("2026-03-01 06:00", "2026-03-01T14:05Z", "has a time zone"),
        ("2026-03-01 06:00", "2026-03-01", "a date without a time"),
        ("2026-03-01 06:00", "2026-02-30 14:05", "valid date"),
        ("2026-03-01 06:00", "2062-03-01 14:05", "more than a year"),
        ("06:00", "14:65", "is not a number of seconds, a clock time"),
        ("06:00", "14:05 PM", "from 1 to 12"),
        ("06:00", "14.05", "look like hours and minutes"),
        ("06:00", "0.586805556", "counts of days"),
        ("06:00", "46082.5868", "counts of days"),
        ("null", "nan", "is not a number of seconds"),
        ("null", "n/a", "leave the cell empty"),
        ("null", "1e12", "to 1e9 s"),
    ],
)
def test_a_time_that_cannot_be_placed(start, cell, phrase):
    assert_lines(refusal(dues, start, cell), ("tasks.csv", repr(cell), phrase))


def test_a_missing_start_time_is_said_once():
    assert_lines(refusal(dues, "null", "07:00", "08:00"), ("line 2", "set model.start_time"))


def test_a_release_in_seconds_may_not_be_negative():
    assert "release: '-5' is not a time from 0" in refusal(tasks_of, table("-5", column="release"))


def test_numbers_among_clock_times_get_a_warning():
    config = load("model.start_time=06:00", table=table("07:00", "830"))
    assert [task.due for task in config.subject.tasks] == [HOUR, 830]
    assert "the numbers are read as seconds" in config.warnings[0]
