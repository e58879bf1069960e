"""An export's own headings, values and slot codes, described by the `table` settings."""

import datetime as dt
import random
import re

import pytest

from etvsched.model.layout import Position
from etvsched.model.slot_format import SlotFormat
from tests.inputs.samples import CONFIG, assert_lines, delimited, load, refusal, save, workbook
from tests.support import ROOT, all_positions

HEAD = CONFIG.replace("  exits:", "  zones: {long: {columns: [50, 59]}}\n  exits:")
HEAD += "model: {start_time: 2026-05-04 06:00, time_zone: Europe/Paris}\n"
MAPPED = f"""{HEAD}stock: stock.csv
table:
  columns:
    load: Unité
    zone: Genre
    store_release: [Jour, Prêt]
    retrieval_release: {{from: Départ, shift: -2 h}}
    retrieval_due: {{from: Départ, shift: -45 min}}
  stock_columns: {{load: Unité, slot: Case}}
  values:
    zone: {{"PG?": long, "*": ""}}
  skip: {{État: [annulé*]}}
  empty: [n/a, 9999-12-31*]
  slot_format: "H{{row:GD}}/{{column:03}}.{{layer}}"
  time_zone: UTC
"""
EXPORT = [
    ["Unité", "Genre", "Jour", "Prêt", "Départ", "État", "Poids"],
    ["PGA1", "pga", "04.05.2026", "04:10", "04.05.2026 09:00", "ok", "12,5"],
    ["AKE2", "AKE", "04.05.2026", "04:20", "#N/A", "ANNULÉ 3 mai", "7"],
    ["AKE3", "AKE", "04.05.2026", "", "04.05.2026 08:00", "ok", "8"],
    ["AKE4", "AKE", "05.05.2026", "0030", "9999-12-31 23:59", "", "n/a"],
]
TASKS = [  # 06:00 in Paris is 04:00 UTC
    ("PGA1-in", "inbound", "PGA1", "long", 600, None),
    ("PGA1-out", "outbound", "PGA1", "long", 3 * 3600, 4.25 * 3600),
    ("AKE3-out", "outbound", "AKE3", None, 2 * 3600, 3.25 * 3600),
    ("AKE4-in", "inbound", "AKE4", None, 20.5 * 3600, None),
]
STOCK = "Case;Unité\nHG/001.2;\nhd/012.3;AKE3\nHG/002.2;n/a\n"


def export(table, *overrides, config=MAPPED, stock=STOCK):
    save("stock.csv", stock)
    return load(*overrides, table=table, config=config)


def summary(config):
    return [(t.id, t.direction, t.load, t.zone, t.release, t.due) for t in config.subject.tasks]


def mapped(table, settings, *overrides):
    return load(*overrides, table=table, config=f"{HEAD}table: {settings}\n")


def test_an_export_with_one_row_for_each_container():
    config = export(delimited(EXPORT, ";"))
    assert (summary(config), config.warnings) == (TASKS, ())
    assert config.subject.stock.loads == {"AKE3": (2, 3, 12)}
    assert config.contents.notes == ("tasks.csv: table.skip leaves out 1 row (line 3)",)


def test_it_may_be_saved_in_untidy_ways():
    shouted = [[f" {heading.upper()} " for heading in EXPORT[0]], *EXPORT[1:]]
    titled = [["Liste du 4 mai"], [], *EXPORT[:3], EXPORT[0], *EXPORT[3:], ["Total", "4"]]
    tables = [
        delimited(EXPORT, "\t").encode("utf-16"),
        delimited(shouted, ";").encode("cp1252"),
        delimited([row[::-1] for row in EXPORT]),
        delimited(titled, "|"),
        workbook(titled),
    ]
    for table in tables:
        assert summary(export(table)) == TASKS


def test_date_and_time_cells_of_a_workbook_that_holds_the_stock_too():
    day, never = dt.date(2026, 5, 4), dt.datetime(9999, 12, 31, 23, 59, 59)
    book = workbook([EXPORT[0], ["AKE4", "", day, dt.time(4, 30), never], ["AKE5", "", day]])
    sheet = book.create_sheet("rack")
    sheet.append(["Unité", "Case"])
    sheet.append(["AKE3", "HD/012.3"])
    config = export(book, "stock=tasks.xlsx")
    assert summary(config) == [("AKE4-in", "inbound", "AKE4", None, 1800, None)]
    assert config.subject.stock.loads == {"AKE3": (2, 3, 12)}
    assert "1 row with neither a store time nor a retrieval time: row 3" in config.warnings[0]


def test_the_example_in_the_manual():
    page = (ROOT / "docs/tables.md").read_text(encoding="utf-8")
    table, settings = re.findall(r"```(?:csv|yaml)\n(.*?)```", page, re.S)
    save("terminal.yaml", HEAD)
    assert summary(load(table=table, config=f"extends: terminal.yaml\n{settings}")) == [
        ("AKE31001XX-in", "inbound", "AKE31001XX", None, 600, None),
        ("AKE31001XX-out", "outbound", "AKE31001XX", None, 3 * 3600, 4.25 * 3600),
    ]


def test_headings_settle_the_code_page():
    table = "货位,方向\n1-2-3,入\n".encode("gbk")
    config = mapped(
        table, "{columns: {slot: 货位, direction: 方向}, values: {direction: {入: in}}}"
    )
    assert config.subject.tasks[0].direction == "inbound"


@pytest.mark.parametrize(
    ("day", "time", "seconds"),
    [
        ("2026-05-04 00:00:00", "06:15", 900),
        ("20260504", "61500", 900),
        ("04MAY26", "0615", 900),
        ("2026-05-04", "1899-12-30 06:15:00", 900),
        ("2026-05-04", "0010+1", 18 * 3600 + 600),
        ("2026-05-04", "2026-05-04 06:15", 900),
        ("2026-05-05 00:00", "UTC", 20 * 3600),
        ("2026-05-05", "00:00", 18 * 3600),
        ("2026-05-04", "", None),
    ],
)
def test_a_date_and_a_time_are_joined(day, time, seconds):
    config = mapped(f"slot,d,t\nI(1-2-3),{day},{time}\n", "{columns: {due: [d, t]}}")
    assert config.subject.tasks[0].due == seconds


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("Limit (min)", "15", 900),
        ("limit_minutes", "15", 900),
        ("Limit (UTC)", "04:15", 900),
        ("limitUtc", "04:15", 900),
        ("Limit [Asia/Tokyo]", "13:15", 900),
        ("Limit (CET)", "06:15", 900),
        ("Departure (STD)", "0615", 900),
    ],
)
def test_a_mapped_heading_keeps_its_unit_or_zone(heading, cell, seconds):
    config = mapped(f"slot,{heading}\nI(1-2-3),{cell}\n", f'{{columns: {{due: "{heading}"}}}}')
    assert config.subject.tasks[0].due == seconds


def test_the_first_match_wins_and_a_layer_comes_first():
    table = "slot,direction\n1-2-3,E1\n1-2-4,[x]\n1-2-6,7.0\n1-2-7,out\n"
    settings = '{values: {direction: {"e?": in, e1: out, "[X]": in, 7: in}}}'
    for overrides, first in ([], "inbound"), (["table.values.direction.*1=out"], "outbound"):
        found = [task.direction for task in mapped(table, settings, *overrides).subject.tasks]
        assert found == [first, "inbound", "inbound", "outbound"]


def test_empty_values_by_column():
    table = "slot,release,Frist\nI(1-2-3),0,0\n"
    for key in ("due", "Frist"):
        (task,) = mapped(
            table, f'{{columns: {{due: Frist}}, empty: {{{key}: ["0"]}}}}'
        ).subject.tasks
        assert (task.release, task.due) == (0, None)


def test_sorting_by_release_keeps_ties_and_default_ids():
    table = "slot,release\nI(1-2-3),07:00\nI(1-2-4),06:30\nI(1-2-6),06:30\nI(1-2-7),05:00\n"
    assert mapped(table, "{order: time}").ids == ("4", "2", "3", "1")


def test_a_container_leaves_after_it_came_and_uses_each_kind_of_gate():
    table = "load,slot,gate,a,b\nX,1-2-3,R2|C1,23:00,07:00\n"
    config = mapped(table, "{columns: {store_release: a, retrieval_due: b}}")
    store, retrieval = config.subject.tasks
    assert (store.id, store.gates, store.release) == ("X-in", ("R2",), 17 * 3600)
    assert (retrieval.gates, retrieval.due) == (("C1",), 25 * 3600)


def test_a_mapping_can_be_taken_away():
    assert mapped("slot\nI(1-2-3)\n", "{columns: {id: Nr}}", "table.columns={}").ids == ("1",)


@pytest.mark.parametrize(
    ("overrides", "phrases"),
    [
        ("table.columns.zone=Genres", ("tasks.csv, line 1", "table.columns.zone", "mean 'Genre'")),
        ("table.stock_columns.slot=Lieu", ("stock.csv, line 1", "table.stock_columns.slot")),
        ("table.skip.Statut=x", ("tasks.csv, line 1", "table.skip", "'Statut'")),
        ("table.skip.État='*'", ("table.skip leaves out all 4 rows",)),
        ("table.slot_format={row}-{layer}-{column}", ("stock.csv, line 3", "table.slot_format")),
        ("table.slot_format=H{row:A}{layer}-{column}", ("table.slot_format", "2 rows")),
        ("table.slot_format=H{row}{layer}-{column}", ("table.slot_format", "run together")),
        ("table.time_zone=Paris", ("table.time_zone", "did you mean 'Europe/Paris'")),
        ("table.columns.Genre=zone", ("table.columns", "not one of our columns")),
        ("table.columns.due=Départ", ("table.columns", "due does not go with")),
        ("table.columns.zone={from: Genre, shift: 5}", ("zone is no time",)),
    ],
)
def test_a_mapping_that_does_not_fit(overrides, phrases):
    assert_lines(refusal(export, delimited(EXPORT, ";"), overrides), phrases)


def test_a_table_with_none_of_the_mapped_headings():
    message = refusal(mapped, "Title\nLieu;Sens\n1-2-3;E\n", "{columns: {slot: Case}}")
    assert_lines(message, ("tasks.csv, line 2", "table.columns.slot", "'Lieu', 'Sens'"))


@pytest.mark.parametrize(
    "template",
    ["{row}-{layer}-{column}", "{column:02}{layer}{row:LR}", "(.{row:02}){layer:ABCDEFGH}{column}"],
)
def test_every_slot_code_reads_back(template):
    codes, slots = SlotFormat(template), random.Random(1).sample(all_positions(2, 8, 60), 200)
    assert [codes.slot_of(codes.code_of(slot).lower()) for slot in slots] == slots


def test_a_slot_code_has_its_width():
    codes = SlotFormat("{row:AB}-{layer}-{column:03}")
    assert codes.code_of(Position(2, 3, 7)) == "B-3-007"
    assert [codes.slot_of(code) for code in ("B-3-07", "C-3-007", "B-3-0071")] == [None] * 3
