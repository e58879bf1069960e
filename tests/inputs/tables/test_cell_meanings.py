"""A number in a workbook means what its format shows."""

from datetime import datetime

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from etvsched.model.layout import Position
from tests.inputs import books
from tests.inputs.books import Shown, edited, ods_cell, open_document, saved, xlsx
from tests.inputs.samples import load, refusal, tasks_of, workbook

START = "model.start_time=2026-03-02 06:00"
MINUTE, MARCH_2 = 1 / 1440, 46083


def rows_with(*dues):
    return [["slot", "due"], *([f"I(1-2-{n})", due] for n, due in enumerate(dues, 1))]


def dues_of(table, *overrides):
    return [task.due for task in tasks_of(table, *overrides)]


@pytest.mark.parametrize("write", [books.xlsx, books.xls, books.excel_xml])
@pytest.mark.parametrize(
    ("value", "code", "seconds"),
    [
        (15, '0" min"', 900),
        (1.234, r"0.000\ \m\i\n;[Red]-0", 74.04),
        (15, 'General" Min."', 900),
        (15, '0"分钟"', 900),
        (1.5, '#,##0.0 "h"', 5400),
        (1.5, "0.0 [$h-409]", 5400),
        (15, '"min "0', 900),
        (1500, '0.0,"s"', 1.5),
        (15, '"T+"0', 15),
        (15, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', 15),
        (15, "0.00E+00", 15),
        (615, r"00\:00", 900),
        (615, "0000", 900),
        (2 * MINUTE, "[mm]:ss", 120),
        (1500 * MINUTE, "[m]", 90000),
        (2 * MINUTE, "[ss]", 120),
        (2 * MINUTE, "mm:ss", 120),
        (2 * MINUTE, "[h]:mm:ss", 120),
        (-2 * MINUTE, "[h]:mm:ss", -120),
        (375 * MINUTE, "[h]:mm", 900),
        (375 * MINUTE, "[$-F400]h:mm:ss AM/PM", 900),
        (375 * MINUTE, '[DBNum1][$-804]上午/下午h"时"mm"分"', 900),
        (1 + 375 * MINUTE, "h:mm", 87300),
        (MARCH_2 + 375 * MINUTE, "mm:ss.0", 900),  # what Excel makes of a timestamp in a CSV
        (MARCH_2 + 375 * MINUTE, 'yyyy"年"m"月"d"日" h:mm', 900),
    ],
)
def test_number_formats(write, value, code, seconds):
    assert dues_of(write(rows_with(Shown(value, code))), START, "table.decimal=comma") == [seconds]


@pytest.mark.parametrize("number", [20, 32, 33, 34, 35, 55, 56, 75])
def test_time_formats_that_are_named_by_number_alone(number):
    book = edited(xlsx(rows_with(Shown(375 * MINUTE, "h:mm"))), ('Id="20"', f'Id="{number}"'))
    assert dues_of(book, START) == [900]


def test_a_unit_that_is_none_of_time_is_refused():
    assert '0" kg"' in refusal(tasks_of, xlsx(rows_with(Shown(15, '0" kg"'))))


def test_a_format_decorates_a_coordinate_but_makes_a_slot():
    rows = [["direction", "slot", "layer"], ["in", Shown(1312, "0-0-00"), Shown(3, '0" up"')]]
    assert tasks_of(xlsx(rows))[0].slot == Position(1, 3, 12)


def test_elapsed_hours_follow_the_table_and_say_how():
    def read(*minutes, overrides=(START,)):
        book = xlsx(rows_with(*(Shown(m * MINUTE, "[h]:mm") for m in minutes)))
        config = load(*overrides, table=book)
        return [task.due / 60 for task in config.subject.tasks], "".join(config.warnings)

    assert read(10, 480, overrides=()) == ([10, 480], "")
    dues, warning = read(10, 480)
    assert (dues, "read as time from the start" in warning) == ([10, 480], True)
    dues, warning = read(370, 480)
    assert (dues, "read as clock times" in warning) == ([10, 120], True)


@pytest.mark.parametrize("as_iso", [False, True])
def test_both_date_systems_and_iso_cells(as_iso):
    for epoch in (None, CALENDAR_MAC_1904):
        book = workbook(rows_with(datetime(2026, 3, 2, 6, 15), datetime(2026, 3, 3)))
        book.iso_dates, book.epoch = as_iso, epoch or book.epoch
        assert dues_of(saved(book), START) == [900, 64800]


@pytest.mark.parametrize(
    ("style", "value", "seconds"),
    [
        ("<number:number/><number:text> min</number:text>", '"float" office:value="15"', 900),
        ("<number:minutes/><number:seconds/>", '"time" office:time-value="PT00H02M00S"', 120),
        ("<number:hours/><number:minutes/>", '"time" office:time-value="PT06H15M00S"', 900),
        ("", '"date" office:date-value="2026-03-02T06:15:00"', 900),
    ],
)
def test_the_styles_of_open_document(style, value, seconds):
    styles = (
        f'<number:number-style style:name="N">{style}</number:number-style>'
        '<style:style style:name="ce" style:family="table-cell" style:data-style-name="N"/>'
    )
    body = (
        '<table:table-column/><table:table-column table:default-cell-style-name="ce"/>'
        f"<table:table-row>{ods_cell('slot')}{ods_cell('due')}</table:table-row>"
        f'<table:table-row table:number-rows-repeated="2">{ods_cell("I(1-2-3)")}'
        f"<table:table-cell office:value-type={value}/></table:table-row>"
    )
    assert dues_of(open_document(body, styles), START) == [seconds] * 2
