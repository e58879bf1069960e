"""`check`, and what an export's settings add to the results."""

from pathlib import Path

import pytest
import yaml

from tests.inputs.samples import CONFIG, delimited, save
from tests.inputs.tables.test_mapping import EXPORT, HEAD, MAPPED, STOCK, TASKS
from tests.support import read_csv


@pytest.fixture
def export(cli):
    save("config.yaml", MAPPED)
    save("tasks.csv", delimited(EXPORT, ";"))
    save("stock.csv", STOCK)


@pytest.mark.usefixtures("export")
def test_it_shows_what_was_understood(cli, ask):
    answer = ask("check", "config.yaml")
    keys = "id", "direction", "load", "zone", "release", "due"
    assert [tuple(map(task.get, keys)) for task in answer["tasks"]] == TASKS
    assert (answer["skipped_rows"], answer["tasks"][0]["slot"]) == (1, None)
    printed = cli("check", "config.yaml").stdout
    for phrase in "Jour + Prêt", "Départ, 45 min earlier", "2026-05-04 06:10:00+02:00", "4 tasks":
        assert phrase in printed
    assert not list(Path().glob("results"))


@pytest.mark.usefixtures("export")
def test_slot_codes_and_clock_times_are_stored_and_read_back(cli, ask):
    first = ask("score", "config.yaml", "--out", "out", "--no-plots")
    schedule, closing = (Path("out", name) for name in ("schedule.csv", "closing_stock.csv"))
    written = schedule.read_bytes(), closing.read_bytes()
    fetched = next(row for row in read_csv(schedule) if row["id"] == "AKE3-out")
    assert (fetched["slot_code"], fetched["finish_clock"][-6:]) == ("HD/012.3", "+02:00")
    schedule.unlink()
    cli("report", "out", "--no-plots")
    assert (schedule.read_bytes(), closing.read_bytes()) == written
    assert ask("score", "config.yaml", "--route", schedule)["objective"] == first["objective"]

    save("next.csv", delimited([EXPORT[0], ["AKE4", "", "", "", "06.05.2026 08:00", "", ""]]))
    tomorrow = ask("score", "config.yaml", "--tasks", "next.csv", "--set", f"stock={closing}")
    assert tomorrow["slots"]["AKE4-out"] == first["slots"]["AKE4-in"]
    save("edited.csv", schedule.read_text().replace("HD/012.3", "HD/013.3"))
    assert "slot_code is" in cli("score", "config.yaml", "--route", "edited.csv", code=2).stderr


@pytest.mark.parametrize(
    ("table", "tasks"),
    [
        (
            "Auftrag;Art;Lagerplatz;Datum;Frühestens;Spätestens;Status\n"
            "7;E;B-03-12;05.05.2026;06:10;-;offen\n8;A;A-02-40;04.05.2026;06:20;06:50;offen\n"
            "9;A;A-02-41;04.05.2026;06:20;06:50;storniert\n",
            [("7", "inbound", "2-3-12", 87000, None), ("8", "outbound", "1-2-40", 1200, 3000)],
        ),
        (
            "Report: moves\n\nMove No,Type,Aisle,Level,Bay,Cut-off\nM1,Put away,1,2,3,07:00\n"
            "M2,Pick,2,2,4,07:30\n",
            [("M1", "inbound", "1-2-3", None, 3600), ("M2", "outbound", "2-2-4", None, 5400)],
        ),
        (
            "load,slot,store_due\nA,1-2-3,07:00\n",
            [("A-in", "inbound", "1-2-3", None, 3600)],
        ),
        (
            "ULD No,Bin,ETA (UTC),STD (UTC)\nAKE12345XX,1-2-3,0410,0700\n",
            [
                ("AKE12345XX-in", "inbound", "1-2-3", 600, None),
                ("AKE12345XX-out", "outbound", "1-2-3", None, 10800),
            ],
        ),
    ],
)
def test_the_draft_can_be_pasted(cli, ask, table, tasks):
    save("config.yaml", HEAD)
    save("tasks.csv", table)
    printed = cli("check", "config.yaml", code=2).stdout
    save("config.yaml", HEAD + printed[printed.index("\ntable:") :])
    found = ask("check", "config.yaml")["tasks"]
    assert [
        tuple(map(t.get, ("id", "direction", "slot", "release", "due"))) for t in found
    ] == tasks


def test_a_draft_leaves_standard_output_to_json(cli):
    save("config.yaml", CONFIG)
    save("tasks.csv", "Wo,[red]Was\nhier,\x1b[2Jdas\n")
    result = cli("check", "config.yaml", "--json", code=2)
    assert result.stdout == "" and "\x1b" not in result.stderr
    assert "[red]Was" in result.stderr and "# direction: HEADING" in result.stderr


def test_a_refused_table_order_names_the_setting(cli):
    save("config.yaml", CONFIG + "stock: []\n")
    save("tasks.csv", "direction,load,release\nout,A,900\nin,A,700\nout,A,500\nin,A,100\n")
    assert "table.order" in cli("score", "config.yaml", code=2).stderr
    cli("score", "config.yaml", "--set", "table.order=time")


def draft_of(cli, table):
    save("config.yaml", CONFIG)
    save("tasks.csv", table)
    result = cli("check", "config.yaml", code=2)
    return yaml.safe_load("table:" + result.output.rpartition("\ntable:")[2])["table"]


@pytest.mark.parametrize(
    "days", ["14-04-2026 15-04-2026", "2026-04-14 2026-04-15", "01-04-26 02-04-26"]
)
@pytest.mark.parametrize(
    ("headings", "order"),
    [
        ("Aankomstdatum Aankomsttijd Vertrekdatum Vertrektijd", (0, 1, 2, 3)),
        ("Aankomstdatum Aankomsttijd Vertrekdatum Vertrektijd", (2, 0, 1, 3)),
        ("D1 T1 D2 T2", (1, 0, 3, 2)),
        ("D1 T1 D2 T2", (0, 2, 1, 3)),
    ],
)
def test_a_date_is_no_slot_and_joins_its_own_time(cli, days, headings, order):
    headings, (arrives, leaves) = headings.split(), days.split()
    rows = (
        ["ULD", "Plek", *headings],
        ["AKE12345XX", "R1-N2-K02", arrives, "14:00", leaves, "15:20"],
    )
    draft = draft_of(cli, delimited([[*r[:2], *(r[2 + at] for at in order)] for r in rows], ";"))
    columns = draft["columns"]
    assert (columns["store_release"], columns["retrieval_due"]) == (headings[:2], headings[2:])
    assert (columns["slot"], draft["slot_format"]) == ("Plek", "R{row}-N{layer}-K{column:02}")


def test_an_arrival_never_gets_the_date_of_the_departure(cli):
    table = "ULD,Bin,Departure date,Arrival,Departure\nAKE12345XX,1-2-14,15-04-2026,14:00,15:20\n"
    columns = draft_of(cli, table)["columns"]
    assert (columns["slot"], columns["store_release"]) == ("Bin", "Arrival")
    assert columns["retrieval_due"] == ["Departure date", "Departure"]
