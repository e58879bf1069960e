"""What a `table` setting would settle is never silent, and the message names that setting."""

import pytest

from etvsched.errors import InputError
from tests.inputs.samples import load

START = "model.start_time=2026-05-04 06:00"


def said(table, *overrides):
    try:
        return "\n".join(load(START, *overrides, table=table).warnings)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("Lieu;Sens\n1-2-3;E\n", "'Lieu', 'Sens'; table.columns"),
        ("slot,from,until\nI(1-2-3),10,70\n", "table.columns"),
        ("slot,x\nI(1-2-3),06:40\n", "table.columns"),
        ("slot,Fenster\nI(1-2-3),06:05 - 06:20\n", "table.columns"),
        ("slot,due\nI(1-2-3),06:05-06:20\n", "looks like a time window"),
        ("slot,due\nI(1-2-3),06:05-07:00\n", "looks like a time window"),
        ("slot,isCancelled\nI(1-2-3),TRUE\n", "table.skip"),
        ("direction,slot\nin,n/a\n", "table.empty"),
        ("slot,Tag,due\nI(1-2-3),05.05.2026,06:40\n", "table.columns"),
        ("slot,day,due\nI(1-2-3),1,06:40\nI(1-2-4),2,06:40\n", "table.columns"),
        ("slot,tz,due\nI(1-2-3),UTC,06:40\n", "table.time_zone"),
        ("slot,Vermerk\nI(1-2-3),storniert\n", "table.skip"),
        ("slot,state\nI(1-2-3),10\nI(1-2-4),90\n", "table.skip"),
        ("slot,Deleted\nI(1-2-3),X\nI(1-2-4),\n", "table.skip"),
        ("slot,came,left\n1-2-3,06:10,07:00\n", "store_release and retrieval_due"),
        ("slot,direction\n1-2-3,put\n", "table.values"),
        ("slot,gate\nI(1-2-3),Tor 1\n", "table.values"),
        ("slot,gate\nI(1-2-3),-\n", "table.empty"),
        ("slot,due\nI(1-2-3),31.12.9999\n", "table.empty"),
        ("slot,due\nI(1-2-3),0000-00-00 00:00:00\n", "table.empty"),
        ("slot,due\nI(1-2-3),0\n", "table.empty"),
        ("slot,release,due\nI(1-2-3),60,-1\n", "table.empty"),
        ("slot,direction\nG1.02.03,in\n", "table.slot_format"),
        ("slot,due\nI(1-2-3),2026-05-04 07:00 CST\n", "table.time_zone"),
        ("slot,due (CET)\nI(1-2-3),07:00\n", "table.time_zone"),
        ("slot,due\nI(1-2-3),1777876200\n", "Unix"),
        ("slot,release\nI(1-2-3),23400\nI(1-2-4),30000\n", "midnight"),
        ("slot,release\nO(1-2-3),09:00\nI(1-2-3),07:00\n", "table.order"),
        ('id,slot\n"7,1E+15",I(1-2-3)\n"7,1E+15",I(1-2-4)\n', "a spreadsheet has rounded"),
    ],
)
def test_the_message_names_the_cure(table, phrase):
    assert phrase in said(table)


def test_a_container_that_is_due_out_before_it_is_ready():
    mapping = "table.columns={store_release: a, retrieval_due: b}"
    assert "due out before" in said("slot,a,b\n1-2-3,17:00,09:00\n", mapping)


def test_a_wildcard_needs_quotes():
    assert "put quotes around" in said("slot\nI(1-2-3)\n", "table.values={zone: {*: cold}}")


def test_harmless_columns_get_the_general_warning_alone():
    table = "slot,due,weight,status,flight\nI(1-2-3),680,1200,open,LH1\nI(1-2-4),900,800,open,LH2\n"
    assert len(said(table).splitlines()) == 1


def test_a_mapping_is_silent_about_all_but_cancelled_rows():
    table = "Fach,printed,Status\nI(1-2-3),06:00,OK\nI(1-2-4),06:01,{}\n"
    assert said(table.format("NEW"), "table.columns.slot=Fach") == ""
    assert "table.skip" in said(table.format("CNL"), "table.columns.slot=Fach")


def test_seconds_since_midnight_are_read_with_the_shift_that_is_advised():
    table, shift = "slot,due\nI(1-2-3),23400\n", "{from: due, shift: -21600 s}"
    assert shift in said(table)
    config = load(START, f"table.columns.due={shift}", table=table)
    assert (config.subject.tasks[0].due, config.warnings) == (1800, ())
