"""Whatever Excel opens gives the same tasks."""

import gzip
import quopri
import re
from random import Random

import pytest

from etvsched.errors import InputError
from tests.inputs import books
from tests.inputs.books import edited, parts_of, saved, xlsx, zipped
from tests.inputs.samples import ROWS, TABLE, TASKS, load, refusal, tasks_of, workbook

WORKBOOKS = [books.xlsx, books.xls, books.ods, books.flat_ods, books.excel_xml]
SHEET = "xl/worksheets/sheet1.xml"


def with_sheet(change):
    parts = parts_of(xlsx(ROWS))
    return zipped(parts | {SHEET: change(parts[SHEET])})


def renamed(change):
    return zipped({change(name): text for name, text in parts_of(xlsx(ROWS)).items()})


def rows_reversed(xml):
    rows = re.findall("<row .*?</row>", xml)
    return xml.replace("".join(rows), "".join(reversed(rows)))


def strict():
    usual, purl = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    return edited(
        xlsx(ROWS),
        (usual + "spreadsheetml/2006/", purl + "spreadsheetml/"),
        (usual + "officeDocument/2006/", purl + "officeDocument/"),
    )


def mhtml():
    head = b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="B"\n\n--B\n'
    part = b"Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    return head + part + quopri.encodestring(books.html(ROWS)) + b"\n--B--\n"


ODDITIES = {
    "strict": strict,
    "names in capitals": lambda: renamed(str.upper),
    "backslashes": lambda: renamed(lambda name: name.replace("/", "\\")),
    "odd styles": lambda: edited(xlsx(ROWS), ('<color theme="1"', '<color rgb="#1F4E79" x="y"')),
    "no styles": lambda: renamed(lambda name: name.replace("styles", "other")),
    "rows out of order": lambda: with_sheet(rows_reversed),
    "a row in two pieces": lambda: with_sheet(
        lambda x: x.replace('<c r="C2"', '</row><row r="2"><c r="C2"')
    ),
    "no row numbers": lambda: with_sheet(lambda xml: re.sub(r'<row r="\d"', "<row", xml)),
    "prefixes": lambda: with_sheet(
        lambda x: re.sub("<(/?)(?=[a-z])", r"<\1x:", x).replace("xmlns=", "xmlns:x=")
    ),
    "utf-16": lambda: with_sheet(lambda xml: xml.encode("utf-16")),
    "wrong size": lambda: edited(xlsx(ROWS), ('ref="A1:I4"', 'ref="A1"')),
    "escapes": lambda: edited(
        xlsx(ROWS), (">NA<", ">_x004E_A_x000D_\n<"), (">due<", ">due_x000d_<")
    ),
    "rich text": lambda: edited(
        xlsx(ROWS), ("<t>NA</t>", "<r><t>N</t></r><r><t>A</t></r><rPh><t>エ</t></rPh>")
    ),
    "html": lambda: books.html(ROWS),
    "html in utf-16": lambda: books.html(ROWS).decode().encode("utf-16"),
    "html in two tables": lambda: books.html(ROWS[:2]) + books.html([ROWS[0], *ROWS[2:]]),
    "mhtml": mhtml,
    "gzip": lambda: gzip.compress(TABLE.encode()),
    "gzip of a workbook": lambda: gzip.compress(xlsx(ROWS)),
    "zip": lambda: zipped({"day/tasks.csv": TABLE, "__MACOSX/._tasks.csv": "x"}),
}


@pytest.mark.parametrize("write", WORKBOOKS)
def test_each_format(write):
    config = load(table=write([["Night shift"], [], *ROWS]))
    assert (config.subject.tasks, config.warnings) == (TASKS, ())


@pytest.mark.parametrize("oddity", ODDITIES)
def test_each_oddity(oddity):
    config = load(table=ODDITIES[oddity]())
    assert (config.subject.tasks, config.warnings) == (TASKS, ())


def test_xlsb_is_read_and_says_what_it_cannot_see():
    config = load(table=books.xlsb(ROWS))
    assert config.subject.tasks == TASKS
    assert "error values read as empty" in config.warnings[0]


@pytest.mark.parametrize("write", [*WORKBOOKS, books.html, books.xlsb])
def test_a_file_that_is_cut_short(write):
    whole = write(ROWS)
    assert "not a readable" in refusal(tasks_of, whole[: len(whole) * 6 // 10])


@pytest.mark.parametrize("write", [*WORKBOOKS, books.html])
def test_hidden_rows_are_read_and_counted(write):
    config = load(table=write(ROWS, hidden=[2, 4]))
    assert config.subject.tasks == TASKS
    assert "2 hidden rows (2, 4)" in config.warnings[0]


def test_a_hidden_column_is_read_and_named():
    book = workbook(ROWS)
    book.active.column_dimensions["I"].hidden = True
    assert "1 hidden column (due)" in load(table=book).warnings[0]


@pytest.mark.parametrize("write", WORKBOOKS)
@pytest.mark.parametrize(
    ("cell", "phrase"), [("#N/A", "error value"), ("=1+1", "never calculated")]
)
def test_what_is_no_data_is_refused_only_where_it_is_read(write, cell, phrase):
    message = refusal(tasks_of, write([["id", "slot"], [cell, "I(1-2-3)"]]))
    assert "sheet 'Sheet', row 2: id: " in message
    assert phrase in message
    assert len(tasks_of(write([["remark", "slot"], [cell, "I(1-2-3)"]]))) == 1


def with_results(*results, flag="1"):
    rows = [["slot", "due"], *([f"I(1-2-{n})", f"=9+{n}"] for n in range(1, len(results) + 1))]
    parts = parts_of(edited(xlsx(rows), ('fullCalcOnLoad="1"', f'fullCalcOnLoad="{flag}"')))
    values = iter(results)
    return zipped(
        parts | {SHEET: re.sub("<v ?/>|<v></v>", lambda _: f"<v>{next(values)}</v>", parts[SHEET])}
    )


def test_a_saved_zero_is_a_result_unless_nothing_was_calculated():
    assert "'=9+1' is a formula that was never calculated" in refusal(tasks_of, with_results(0, 0))
    assert [task.due for task in tasks_of(with_results(0, 0.5))] == [0, 0.5]
    assert [task.due for task in tasks_of(with_results(0, 0, flag="0"))] == [0, 0]


@pytest.mark.parametrize("state", ["visible", "hidden"])
def test_another_sheet_with_tasks_is_named(state):
    book = workbook(ROWS)
    extras = book.create_sheet("Extras")
    extras.sheet_state = state
    extras.append(["slot"])
    assert load(table=book).warnings == ()
    extras.append(["I(1-2-9)"])
    config = load(table=book)
    assert config.subject.tasks == TASKS
    assert "tasks on 'Extras'" in config.warnings[0]
    assert load("table.sheet=Extras", table=book).ids == ("1",)


def test_one_workbook_may_hold_the_tasks_and_the_stock():
    book = workbook([["load", "direction"], ["AKE1", "out"]])
    stock = book.create_sheet("Stock", 0)
    stock.append(["load", "row", "layer", "column"])
    stock.append(["AKE1", 2, 3, 4])
    config = load("stock=tasks.csv", table=saved(book))
    assert ([task.load for task in config.subject.tasks], config.warnings) == (["AKE1"], ())


def test_spans_in_html():
    page = (
        "<table><tr><th colspan=2>id</th><th>due</th><th>slot</th></tr>"
        "<tr><td colspan=2>A&amp;B</td><td rowspan=2>60</td><td><b>I(1-2-3)</b></td></tr>"
        "<tr><td>C<script>x</script></td><td></td><td>I(1-2-4)<br></td></tr></table>"
    )
    assert [(t.id, t.due, t.slot.column) for t in tasks_of(page)] == [("A&B", 60, 3), ("C", 60, 4)]


def test_html_in_the_code_page_that_it_declares():
    page = '<meta charset="windows-1251"><table><tr><td>id<td>slot<tr><td>Груз<td>I(1-2-3)</table>'
    assert load(table=page.encode("cp1251")).ids == ("Груз",)


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (b"%PDF-1.7", "looks like a PDF document"),
        ('[{"slot": "I(1-2-3)"}]', "looks like JSON"),
        ("<html><body>Please log in</body></html>", "no header row in this HTML page"),
        (zipped({"a.csv": TABLE, "b.csv": TABLE}), "must hold the table alone"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
    ],
    ids=["pdf", "json", "html", "zip", "password"],
)
def test_what_is_no_table_is_named(content, phrase):
    assert phrase in refusal(tasks_of, content)


@pytest.mark.parametrize(
    "write", [books.xlsx, books.xls, books.flat_ods, books.excel_xml, books.html]
)
def test_any_damage_gives_tasks_or_a_message(write):
    random, whole = Random(1), write(ROWS)
    for _ in range(15):
        data = parts_of(whole)[SHEET].encode() if write is xlsx else whole
        at = random.randrange(len(data))
        data = data[:at] + random.choice([b"9" * 9, b"-", b"<", b"\xff"]) + data[at + 1 :]
        try:
            assert tasks_of(zipped(parts_of(whole) | {SHEET: data}) if write is xlsx else data)
        except InputError as error:
            assert "tasks.csv" in str(error)
