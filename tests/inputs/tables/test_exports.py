"""What warehouse systems and database consoles put around a table."""

import pytest

from etvsched.inputs.tables.reader import read_table
from etvsched.inputs.tasks.columns import STOCK
from tests.inputs.books import xlsx
from tests.inputs.samples import load, refusal, save, tasks_of

START = "model.start_time=2026-03-02 06:00"
PLAIN = "id,direction,slot,due\nA1,in,1-3-12,900\nB2,out,2-5-30,\n"
LISTS = {
    "pages": """\
02.03.2026   Open orders   1
----------------------------
|id|direction|slot  |due   |
|--------------------------|
|A1|in       |1-3-12|   900|
----------------------------
\f02.03.2026   Open orders   2
|id|direction|slot  |due   |
|B2|out      |2-5-30|      |
""",
    "markdown": "|id|direction|slot|due|\n|:-|:-:|---|--:|\n|A1|in|1-3-12|900|\n|B2|out|2-5-30||",
    "fenced": f"```csv\n{PLAIN}```\n",
    "boxes": "┌─┬─┐\n│id│direction│slot│due│\n├──┼──┤\n│A1│in│1-3-12│900│\n│B2│out│2-5-30││\n└──┘",
    "crosses": " id | direction | slot | due\n--+--+--\n A1 | in | 1-3-12 | 900\n B2|out|2-5-30|",
    "a rule in each column": PLAIN.replace("due\n", "due\n--,---------,----,===\n"),
    "lined up under a rule": """\
id due        direction slot
-- ---------- --------- --------
A1     15 min in        1-3-12
B2            out       2-5-30
""",
    "lined up": """\
id   due     direction  slot
A1   15 min  in         1-3-12
B2           out        2-5-30""",
    "kept as text": PLAIN.replace("A1", '="A1"').replace("900", '="900"'),
}


def dues_of(*cells, heading="due", overrides=(START,)):
    table = f"slot;{heading}\n" + "".join(f"I(1-2-{n});{c}\n" for n, c in enumerate(cells, 1))
    config = load(*overrides, table=table)
    return [task.due for task in config.subject.tasks], "".join(config.warnings)


@pytest.mark.parametrize("name", LISTS)
def test_printed_lists(name):
    config = load(table=LISTS[name])
    assert (config.subject.tasks, config.warnings) == (tasks_of(PLAIN), ())


def test_a_line_that_does_not_line_up_is_refused():
    assert "line 4: the cells do not line up" in refusal(
        tasks_of, LISTS["lined up"] + "\nAKE12345  in  1-2-3"
    )


def test_a_bar_within_a_cell_of_a_ruled_list():
    table = "|slot    |gate |\n|I(1-2-3)|R1|R2|\n|I(1-2-4)|R2   |\n"
    assert [task.gates for task in tasks_of(table)] == [("R1", "R2"), ("R2",)]


@pytest.mark.parametrize(
    "row",
    [
        *("Total,2,,", "TOTAL:,,,900", ",,Grand total,1:30", "Summe,2 tasks", "合计,,,900"),
        *(",in Count,1,", "*,,,900", "(2 rows affected)", "2 rows selected.", "End of report"),
    ],
)
def test_totals_and_footers_are_skipped_with_a_warning(row):
    config = load(table=f"{PLAIN}{row}\n")
    assert config.subject.tasks == tasks_of(PLAIN)
    assert "line 4: skipped" in config.warnings[0]


def test_a_task_may_be_called_total():
    assert load(table=f"{PLAIN}Total,in,1-2-3,\n").ids == ("A1", "B2", "Total")
    assert "there is no slot" in refusal(tasks_of, f"{PLAIN}Total,in,,\n")


@pytest.mark.parametrize(
    ("units", "cell"),
    [
        (",,,min", "15"),
        ("-,-,-,[h]", "0.25"),
        ("(no),(in/out),(place),(s)", "900"),
        (",,,hh:mm", "06:15"),
        (",,,HHMM", "615"),
        (",,,mm:ss", "15:00"),
        (",,,min", "900 s"),
    ],
)
def test_a_row_of_units(units, cell):
    table = PLAIN.replace("due\n", f"due\n{units}\n").replace("900", cell)
    assert tasks_of(table, START) == tasks_of(PLAIN)


def test_a_row_of_units_in_a_workbook_and_with_decimal_commas():
    assert tasks_of(xlsx([["slot", "due"], [None, "min"], ["I(1-2-3)", 1.125]]))[0].due == 67.5
    table = "slot;due\n;min\nI(1-2-3);1,125\nI(1-2-4);2,5\n"
    assert [task.due for task in tasks_of(table)] == [67.5, 150]


def test_an_unknown_unit_is_not_passed_over():
    assert "line 2" in refusal(tasks_of, PLAIN.replace("due\n", "due\n,,,shifts\n"))


def test_the_stock_gets_all_of_it():
    text = "Stock list\nload|slot\n[id]|[r-l-c]\n----+----\nAKE1|1-2-3\nTotal|1\n"
    table = read_table(save("stock.txt", text), STOCK)
    assert [record.cells for record in table.records] == [{"load": "AKE1", "slot": "1-2-3"}]
    assert "which leaves 1 load" in table.warnings[0]
    sums = save("stock.csv", "load,row,layer,column\nA,1,2,3\nB,1,3,4\nTotal,2,5,7\n")
    assert len(read_table(sums, STOCK).records) == 2


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#WERT!", "Err:502", "#####"])
def test_an_error_value_in_a_text_table(cell):
    assert "line 2: id: " in refusal(tasks_of, PLAIN.replace("A1", cell))


@pytest.mark.parametrize(
    "cell",
    [
        "0615",
        "061500",
        "202603020615",
        "20260302 061500",
        "2026-03-02 0615",
        "20260302 06:15",
        "6时15分",
        "2026年3月2日 6時15分00秒",
        "2026. 3. 2. 오전 6:15",
        "午前6:15",
        "06:15 Uhr",
        "15分",
    ],
)
def test_other_ways_to_write_a_time(cell):
    assert dues_of(cell)[0] == [900]


def test_a_leading_zero_shows_a_clock_time():
    dues, warning = dues_of("0615", "1405")
    assert (dues, "read as clock times" in warning) == ([900, 29100], True)
    assert dues_of("0615", "1405", heading="due (s)") == ([615, 1405], "")
    assert dues_of("0060", "0120", "0180") == ([60, 120, 180], "")
    assert dues_of("000030", "000950") == ([30, 950], "")
    assert tasks_of("slot,release,due\nI(1-2-3),0090,0150", START)[0].due == 150


@pytest.mark.parametrize(
    ("cells", "overrides"),
    [
        (["0615", "0730"], []),  # no start to count from
        (["0615", "90"], [START]),
        (["0030", "0120"], [START]),  # 18 hours ahead, or padded seconds
        ([str(615 + 101 * n) for n in range(8)], [START]),  # a spreadsheet dropped the zeros
    ],
)
def test_numbers_that_may_be_clock_times_are_not_guessed(cells, overrides):
    assert "look like clock times" in refusal(dues_of, *cells, overrides=overrides)


def test_a_few_such_numbers_stay_seconds():
    dues, warning = dues_of("900", "1230")
    assert (dues, "look like clock times" in warning) == ([900, 1230], True)
    assert dues_of("900", "1280") == ([900, 1280], "")


def test_units_above_the_header():
    assert tasks_of(",,,min\n" + PLAIN.replace("900", "15")) == tasks_of(PLAIN)


def test_a_total_without_a_label_must_be_the_sum():
    table = PLAIN.replace("30,", "30,100")
    assert "line 4: skipped '1000'" in load(table=f"{table},,,1000").warnings[0]
    assert "line 4: there is no slot" in refusal(tasks_of, f"{table},,,999")


@pytest.mark.parametrize(
    ("releases", "likeness"),
    [(["46083.26", "46083.3125", "46084.5"], "counts of days"), (["0615"] * 3, "clock times")],
)
def test_one_column_may_have_lost_its_format(releases, likeness):
    rows = "".join(f"I(1-2-{n}),{cell},{n}0090\n" for n, cell in enumerate(releases, 1))
    assert likeness in refusal(tasks_of, f"slot,release,due\n{rows}", START)
