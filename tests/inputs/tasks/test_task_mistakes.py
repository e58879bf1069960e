import pytest

from tests.inputs.samples import CONFIG, assert_lines, load, refusal, tasks_of


def test_all_mistakes_come_together_each_with_its_line():
    table = """\
Night shift

id,direction,slot,gate,after,due,remark
a,in,1-9-3,,,,"two
lines"
b,in,1-1-8,,,
c,in,1-2-3,R7,,
d,in,1-2-4,C1,,
a,out,1-2-5,,,
e,sideways,1-2-6,,,
f,in,1-2-7,,nobody,soon
g,in,1-2-8,,h,
h,in,1-2-9,,g,
"""
    assert_lines(
        refusal(tasks_of, table),
        ("tasks.csv, line 4: slot: 1-9-3 is outside the rack", "layers 1 to 8"),
        ("line 6: slot: 1-1-8", "the gate 'C1'"),
        ("line 7: gate: 'R7' is unknown", "R1, R2"),
        ("line 8: gate: 'C1' is not an entrance", "R1, R2"),
        ("line 9: id: 'a' is repeated (first on line 4)",),
        ("line 10: direction: 'sideways'", "inbound, outbound"),
        ("line 11: after: no task has the id 'nobody'",),
        ("line 11: due: 'soon' is not a number of seconds",),
        ("line 13: after", "cycle: 'g' before 'h' before 'g'"),
    )


def test_mistakes_in_the_configuration_do_not_hide_those_in_the_table():
    config = CONFIG.replace("width: 3.75", "width: 0").replace("0.25", ".nan") + "solver: {x: 1}"
    assert_lines(
        refusal(load, config=config, table="slot,gate\nI(3-1-1),\nO(1-2-3),R1\n"),
        ("config.yaml, line 5: terminal.slot_width: '0'",),
        ("config.yaml, line 11: etv.vertical.speed: '.nan'",),
        ("tasks.csv, line 2: slot: 3-1-1 is outside",),
        ("tasks.csv, line 3: gate: 'R1' is not an exit",),
        ("config.yaml, line 15: unknown key 'x' in solver",),
    )


@pytest.mark.parametrize(
    ("row", "phrase"),
    [
        ("in,0,2,3,", "row: '0' is outside the rack"),
        ("in,1,2,61,", "column: '61' is outside the rack, which has 1 to 60"),
        ("in,1,2.5,3,", "layer: '2.5' is not a whole number"),
        ("in,1,nan,3,", "layer: 'nan' is not a whole number"),
        ("in,1,,3,", "layer: an empty value"),
        (",1,2,3,", "direction: an empty value"),
        ("in,,,,", "there is no slot"),
        ("in,,,,1:5:34", "slot: '1:5:34' is not a position"),
        ("in,,,,O(1-2-3)", "direction: inbound contradicts the slot 'O(1-2-3)'"),
        ("in,1,2,3,1-2-4", "slot is 1-2-4, but"),
        ("in,2,,,1-2-4", "slot is 1-2-4, but"),
    ],
)
def test_a_faulty_place_or_direction(row, phrase):
    message = refusal(tasks_of, f"direction,row,layer,column,slot\n{row}\n")
    assert_lines(message, (f"tasks.csv, line 2: {phrase}",))


@pytest.mark.parametrize(
    "date", ["1/5/1934", "01.05.34", "2034-01-05", "1-5-1934", "5-Jan-34", "2001年5月3日", "12424"]
)
def test_a_slot_that_became_a_date(date):
    message = refusal(tasks_of, f"direction,slot\nin,{date}\n")
    assert f"line 2: slot: '{date}' looks like a date" in message


@pytest.mark.parametrize(
    ("table", "phrase"), [("slot\n", "no tasks"), ("slot\n\n,\n", "no tasks"), ("", "no header")]
)
def test_an_empty_table(table, phrase):
    assert_lines(refusal(tasks_of, table), ("tasks.csv", phrase))


def test_an_empty_list_of_tasks():
    assert "tasks: there are no tasks" in refusal(load, "tasks=[]")


def test_a_task_may_not_wait_for_itself():
    assert "'a' before 'a'" in refusal(tasks_of, "id,slot,after\na,I(1-2-3),a\n")


def test_the_slot_order_can_close_a_cycle():
    table = "id,slot,after\na,I(1-2-3),b\nb,O(1-2-3),\n"
    assert "because both use slot 1-2-3" in refusal(tasks_of, table)
    assert tasks_of(table, "model.slot_order=ignore")[0].after == ("b",)


def test_a_list_with_commas_is_told_about_the_bar():
    assert "separate several with a bar" in refusal(tasks_of, "slot;gate\nI(1-2-3);R1,R2\n")


def test_an_id_with_a_bar_is_whole_unless_it_is_also_a_list():
    table = "id,slot,after\na|b,I(1-2-1),\nc,I(1-2-2),a|b\n"
    assert tasks_of(table)[1].after == ("a|b",)
    assert "'a|b' is ambiguous" in refusal(tasks_of, table + "a,I(1-2-3),\nb,I(1-2-4),\n")


def test_a_task_needs_a_gate_of_its_kind():
    assert "terminal.exits is empty" in refusal(tasks_of, "slot\nO(1-2-3)\n", "terminal.exits={}")


def test_an_id_may_not_steer_the_console():
    assert "line 2: id: '\\x1b[2J'" in refusal(tasks_of, "id,slot\n\x1b[2J,I(1-2-3)\n")


def test_a_flood_of_mistakes_is_cut_short():
    lines = refusal(tasks_of, "slot\n" + "I(9-9-9)\n" * 500).splitlines()
    assert (len(lines), lines[-1]) == (101, "stopped after 100 mistakes")


def test_odd_but_possible_tasks_get_warnings():
    config = load(table="slot,release,due\nI(1-2-3),,\nI(1-2-3),50,40\n")
    assert_lines(
        "\n".join(config.warnings),
        ("'1' and '2' are two stores in a row on slot 1-2-3",),
        ("sure to be late: '2'",),
    )
