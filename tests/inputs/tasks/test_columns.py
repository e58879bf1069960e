"""No column is dropped in silence."""

import pytest

from tests.inputs.samples import CONFIG, ROWS, TASKS, delimited, load, refusal, tasks_of


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("gates", "gate"),
        ("Allowed Gates", "gate"),
        ("gaet", "gate"),
        ("due_time", "due"),
        ("DueDate", "due"),
        ("deadline", "due"),
        ("relase", "release"),
        ("release (min)", "release"),
        ("releasetime", "release"),
        ("predecessors", "after"),
        ("task_id", "id"),
    ],
)
def test_a_near_miss_stops_the_reading(heading, meant):
    table = f"slot,{heading}\nI(1-2-3),5\n"
    message = refusal(tasks_of, table)
    assert f"tasks.csv, line 1: the column '{heading}'" in message
    assert f"if it means '{meant}'" in message
    assert load(f"table.ignore_columns=[{heading}]", table=table).warnings == ()


def test_a_near_miss_in_a_listed_task():
    config = CONFIG.replace("tasks.csv", "[{slot: I(1-2-3), gates: R1}]")
    assert "config.yaml, line 14: the column 'gates'" in refusal(load, config=config)


@pytest.mark.parametrize("heading", ["weight", "date", "flight", "备注", "due_time"])
def test_an_extra_column_is_named_in_a_warning(heading):
    config = load(table=delimited([[heading, *ROWS[0]], *(["x, y", *row] for row in ROWS[1:])]))
    assert config.subject.tasks == TASKS
    assert f"ignoring the column '{heading}'" in config.warnings[0]


def test_the_index_that_pandas_writes_is_not_the_id():
    config = load(table=",slot\n0,I(1-2-3)\n")
    assert config.ids == ("1",)
    assert "no name, number 1" in config.warnings[0]


def test_one_of_our_own_columns_can_be_left_out():
    assert [task.due for task in load("table.ignore_columns=due").subject.tasks] == [None] * 3


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("slot,due,Due\nI(1-2-3),1,2\n", "line 1: the column 'Due' appears twice"),
        ("direction,row,layer\nin,1,2\n", "line 1: the header lacks column"),
        ("direction,row,level,column\nin,1,2,3\n", "if it means 'layer'"),
        ("1,in,1,2,3\n", "there is no header row"),
        ("slot,due\nI(1-2-3),12,5\n", "line 2: '5' lies beyond the 2 columns"),
        ('id,slot\n"a,I(1-2-3)\nb,I(1-2-4)\n', "line 2: the row cannot be read: a quotation mark"),
    ],
)
def test_a_broken_structure_is_explained(table, phrase):
    assert phrase in refusal(tasks_of, table)


def test_advice_to_rename_a_time_column_names_the_unit():
    assert "count as seconds" in refusal(tasks_of, "slot,due (min)\nI(1-2-3),5\n")
