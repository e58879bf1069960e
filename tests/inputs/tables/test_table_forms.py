"""However a text table is saved, it gives the same tasks."""

import csv

import pytest

from etvsched.model.layout import Position
from etvsched.model.task import Task
from tests.inputs.samples import (
    AWKWARD_IDS,
    CONFIG,
    ROWS,
    TABLE,
    TASKS,
    delimited,
    load,
    refusal,
    table_with_ids,
    tasks_of,
)

HEADER, BODY = TABLE.split("\n", 1)
SEMICOLONS = delimited(ROWS, ";")
FORMS = {
    "clean": TABLE,
    "semicolons": SEMICOLONS,
    "tabs": delimited(ROWS, "\t"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "quoted sep line": '"sep=;"\r\n' + SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": TABLE.replace("12.5", '"12,5"').replace("1200.25", '"1200,25"'),
    "thousands": SEMICOLONS.replace("12.5", "12,5").replace("1200.25", "1.200,25"),
    "5.0 for 5": TABLE.replace("1,5,34", "1.0,5.0,34.000"),
    "all quoted": delimited(ROWS, quoting=csv.QUOTE_ALL),
    "title": "Tasks, night shift; by row and column\n\n" + TABLE,
    "padded title": "Night shift;;;;;;;;\n;;;;;;;;\n" + SEMICOLONS,
    "empty rows": "\n" + TABLE.replace("\n", "\n\n,,,\n \n"),
    "comment": f"{HEADER}\n# the first flight\n{BODY}",
    "header again": TABLE.replace("NA,", f"{HEADER}\nNA,"),
    "columns reversed": delimited(row[::-1] for row in ROWS),
    "upper case": f"{HEADER.upper()}\n{BODY.replace('bound', 'BOUND').replace('R1', 'r1')}",
    "spaces": TABLE.replace(",", " ,  ").replace("|", " | "),
    "no-break spaces": TABLE.replace(",", "\xa0,\u3000"),
    "trailing separators": TABLE.replace("\n", ",,\n"),
    "short rows": TABLE.replace("30,\n", "30\n"),
    "no last line end": TABLE.rstrip(),
    "ctrl-z": TABLE + "\x1a",
    "decorated headings": TABLE.replace("id,", "# id,").replace("due", "Due (s)"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_tasks_without_a_warning(form):
    config = load(table=FORMS[form])
    assert (config.subject.tasks, config.warnings) == (TASKS, ())


@pytest.mark.parametrize(
    "table",
    [
        "direction,row,layer,column\nin,1,5,34\nout,2,3,14\n",
        "direction,slot\nI,1-5-34\nO,2 – 3 – 14\n",
        "slot\nI(1-5-34)\no (2-3-14)\n",
        "slot\nI（1-5-34）\nO（２-３-１４）\n",
        'direction,slot\nin,\'1-5-34\nout,"=""2-3-14"""\n',
        "id,slot,row,layer,column\n,I(1-5-34),1,5,34\n,O(2-3-14),,,\n",
    ],
)
def test_slots_directions_and_default_ids(table):
    expected = Task("1", "inbound", Position(1, 5, 34)), Task("2", "outbound", Position(2, 3, 14))
    assert tasks_of(table) == expected


@pytest.mark.parametrize("separator", ",;\t")
def test_ids_stay_as_typed(separator):
    table = delimited(table_with_ids(AWKWARD_IDS), separator)
    assert load(table=table).ids == tuple(AWKWARD_IDS)


def test_after_finds_an_id_that_pandas_wrote_as_a_float():
    assert tasks_of("id,slot,after\n12,I(1-2-1),\n15,I(1-2-2),12.0\n")[1].after == ("12",)


def test_tasks_may_be_listed_in_the_configuration():
    tasks = """
  - {id: 007, direction: in, slot: 1-5-34, gate: [R1, R2], release: 12.5, due: 15 min}
  - {id: AKE12345CZ, slot: O(2-3-14), gate: C2, after: 007, due: 1200.25}
  - {id: NA, direction: I, row: 1, layer: 8, column: 60, after: [007, AKE12345CZ], release: 30}"""
    assert load(config=CONFIG.replace(" tasks.csv", tasks)).subject.tasks == TASKS


@pytest.mark.parametrize("number", ["1,234", "1.234"])
def test_a_mark_that_may_group_or_divide_is_not_guessed(number):
    message = refusal(tasks_of, f"slot;due\nI(1-2-3);{number}\n")
    assert f"tasks.csv, line 2: due: '{number}' is ambiguous" in message
    assert "table.decimal" in message


@pytest.mark.parametrize(
    ("other", "overrides", "due"),
    [
        ("7,5", [], 1.234),
        ("7.5", [], 1234),
        ("7", ["table.decimal=comma"], 1.234),
        ("7", ["table.decimal=point"], 1234),
    ],
)
def test_another_cell_or_a_setting_settles_the_decimal_mark(other, overrides, due):
    assert tasks_of(f"slot;due\nI(1-2-3);1,234\nI(1-2-4);{other}\n", *overrides)[0].due == due
