import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from tests.inputs.samples import ROWS, TASKS, load, refusal, save, tasks_of, workbook


def test_a_workbook_gives_the_same_tasks():
    assert tasks_of(workbook(ROWS)) == TASKS


def test_a_workbook_is_known_by_its_content():
    assert tasks_of(save("book.xlsx", workbook(ROWS)).read_bytes()) == TASKS


def test_titles_margins_and_empty_rows():
    rows = [["Night shift"], [], *([None, *row] for row in ROWS[:2]), []]
    rows += [[None, *(f" {cell} " if cell else None for cell in row)] for row in ROWS[2:]]
    assert tasks_of(workbook(rows)) == TASKS


def test_ids_read_as_the_sheet_shows_them():
    book = workbook([["id", "slot"], [7, "I(1-2-1)"], [8.0, "I(1-2-2)"], [True, "I(1-2-3)"]])
    book.active["A2"].number_format = "000"
    assert load(table=book).ids == ("007", "8", "TRUE")


def test_a_stored_number_is_never_ambiguous():
    book = workbook([["slot", "due"], ["I(1-2-1)", 1.234], ["I(1-2-2)", "7,5"]])
    assert [task.due for task in tasks_of(book)] == [1.234, 7.5]


def test_a_merged_cell_counts_in_each_of_its_rows():
    book = workbook([["slot", "due"], ["I(1-2-1)", 600], ["I(1-2-2)"], ["I(1-2-3)"]])
    book.active.merge_cells("B2:B3")
    assert [task.due for task in tasks_of(book)] == [600, 600, None]


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        (time(23, 5), 3900),
        (time(0, 0), 7200),
        (time(1, 30, 15), 12615),
        (timedelta(hours=25, minutes=30), 12600),
        (datetime(2026, 3, 2, 0, 0), 7200),
        (datetime(2026, 3, 2, 14, 5), 57900),
    ],
)
def test_time_cells(cell, seconds):
    book = workbook([["slot", "due"], ["I(1-2-3)", cell]])
    assert tasks_of(book, "model.start_time=2026-03-01 22:00")[0].due == seconds


@pytest.mark.parametrize(
    ("row", "phrase"),
    [
        ([date(1934, 1, 5), None], "slot: '1934-01-05' looks like a date"),
        ([datetime(2001, 5, 3), None], "looks like a date"),
        (["1-2-3", date(2026, 3, 1)], "due: '2026-03-01' is a date without a time"),
        (["1-2-3", "=60*5"], "due: '=60*5'"),  # a formula that was never computed
        (["1-2-3", "#REF!"], "due: '#REF!'"),
    ],
)
def test_a_faulty_cell_is_named_by_sheet_and_row(row, phrase):
    message = refusal(tasks_of, workbook([["direction", "slot", "due"], [], ["in", *row]]))
    assert message.startswith("tasks.xlsx, sheet 'Sheet', row 3: ")
    assert phrase in message


def test_the_sheet_with_the_table_is_found():
    book = workbook(ROWS)
    book.create_sheet("Notes", 0).append(["gate", "closed on Monday"])
    book.copy_worksheet(book["Sheet"]).sheet_state = "hidden"
    assert tasks_of(book) == TASKS


def test_two_tables_need_a_choice():
    book = workbook(ROWS[:2])
    monday = book.create_sheet("Monday")
    for row in ROWS:
        monday.append(row)
    assert "'Sheet', 'Monday' each hold a table" in refusal(tasks_of, book)
    assert tasks_of(book, "table.sheet=monday") == TASKS
    assert "the sheets are 'Sheet', 'Monday'" in refusal(tasks_of, book, "table.sheet=Friday")


def test_what_is_not_a_readable_workbook():
    whole = save("book.xlsx", workbook(ROWS)).read_bytes()
    assert "not a readable .xlsx" in refusal(tasks_of, whole[: len(whole) // 2])
    assert "old .xls workbook" in refusal(tasks_of, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")


def test_xml_entities_are_refused():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("xl/workbook.xml", '<!DOCTYPE x [<!ENTITY a "aaaa">]><x>&a;</x>')
    assert "DOCTYPE" in refusal(tasks_of, data.getvalue())
