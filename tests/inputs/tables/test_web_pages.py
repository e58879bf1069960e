"""A table in a web page is read as a browser shows it."""

import sys
from random import Random

import pytest

from etvsched.inputs.tables.formats import html, isolation
from etvsched.inputs.tables.web_pages.rendering import tables_of
from tests.inputs.samples import load, refusal, tasks_of

HEADER = "<tr><th>id<th>slot<th>due"
A, B, C = (f"<tr><td>{name}<td>I(1-2-{n})" for n, name in enumerate("ABC", 1))
TABLE = f"<table>{HEADER}{A}<td>60{B}<td>90</table>"


def cells(page):
    return [row.cells for table in tables_of(page) for row, *_ in table.rows]


def read(page):
    config = load(table=page)
    return {task.id: task.due for task in config.subject.tasks}, "".join(config.warnings)


@pytest.mark.parametrize(
    ("style", "content", "text"),
    [
        ("", '<span style="DISPLAY : None">0045</span>45 s', "45 s"),
        ("", "<span hidden>1</span>2<template><td>3</template><noscript>4</noscript>", "2"),
        ("", "1<script>'<td>2'</script><style>p{}</style><!-- 3 --><svg><title>4</svg>", "1"),
        ("", '<i style="visibility:hidden">1<b style="visibility:visible">2</b></i>', "2"),
        ("", '<i style="font-size:0">1</i><i style="opacity:0.0">2</i>3', "3"),
        ("", '<i style="font-size:0.8em">1</i><i style="opacity:0.5">2</i>', "12"),
        (".s{clip:rect(0, 0, 0, 0)}", "<i class=s>sort</i>due", "due"),
        ("<!-- /* .b, */ .a, td > .k {display:none} -->", "<i class=k>1</i><i class=b>2</i>", "2"),
        ("#x{display:inline} i.k{display:none}", "<i class=k id=x>1</i><i class=k>2</i>", "1"),
        ("i{display:none!important}", '<i style="display:inline">1</i>2', "2"),
        ("i{display:inline} .k{display:none}", "<i hidden>1</i><i class=k>2</i>", "1"),
        ("@media print{i{display:none}} @media screen{b{display:none}}", "<i>1</i><b>2</b>", "1"),
        ("i{display:none} @media (min-width:768px){i{display:inline}}", "<i>1</i>", "1"),
        ("@media (max-width:40em){i{display:none}} i::after{display:none}", "<i>1</i>", "1"),
        ("", "<details><summary>1</summary>2<p>3</details><dialog>4</dialog>", "1"),
        ("", "<textarea>1<td>2</textarea>", "1<td>2"),
        ("", "<input value=15><select><option>s<option selected>min</select>", "15 min"),
        ("", "<select><option disabled>-<option>in<option>out</select>", "in"),
        ("", "<input type=hidden value=1><input type=checkbox value=2>3", "3"),
        ("", "1<b>2</b><br>3<div>4</div>5&nbsp;&amp;", "12 3 4 5 &"),
        ("", "<table><tr><td>15<td>min<tr hidden><td>2</table>", "15 min"),
    ],
)
def test_the_text_of_a_cell(style, content, text):
    page = f"<style>{style}</style><table><tr><td>{content}<td>end</table>"
    assert cells(page) == [[text, "end"]]


@pytest.mark.parametrize(
    ("body", "dues"),
    [
        (f"{A}<td rowspan=0>60{B}<tbody>{C}", {"A": 60, "B": 60, "C": None}),
        (f"{A}<td rowspan=9>60<tbody>{B}<td>70{C}", {"A": 60, "B": 70, "C": None}),
        (f'{A}<td rowspan=" 2px">60{B}<td hidden>70{C}<td>80', {"A": 60, "B": 60, "C": 80}),
        (f"<tfoot>{C}<td>80<tbody>{A}<td>60", {"A": 60, "C": 80}),
        (f"{A}<td hidden>1<td>60<template>{B}</template>", {"A": 60}),
        (f"{A}<td><table><td>2<td>min</table>{B}<td>70", {"A": 120, "B": 70}),
        (f"<tr><td colspan=3><div><table>{A}<td>60{B}</table></div>", {"A": 60, "B": None}),
        (f"{A}<td>60<tr hidden><td colspan=3><table><td>piece<td>1</table>", {"A": 60}),
    ],
)
def test_spans_row_groups_and_inner_tables(body, dues):
    found, warnings = read(f"<table>{HEADER}{body}</table>")
    assert (list(found.items()), warnings) == (list(dues.items()), "")


@pytest.mark.parametrize(
    "page",
    [
        f"<table><tr><td>Logo<tr><td rowspan=9>Menu<td>{TABLE}<tr><td>Contact us</table>",
        f"<table><tr><td><table>{HEADER}</table><tr><td><table>{A}<td>60{B}<td>90</table></table>",
        f"<table><tr><td colspan=3><table>{HEADER}</table></td>{A}<td>60{B}<td>90</table>",
        f"<table><tbody>{A}<td>60{B}<td>90<thead>{HEADER}</table>",
        f"<html>{HEADER}{A}<td>60{B}<td>90</html>",
        "<html>" + "<font>" * 2000 + TABLE + "<script>'<td>'</script>",
    ],
    ids=["layout", "split", "header inside", "thead last", "no table tag", "never closed"],
)
def test_the_table_is_found_in_the_page(page):
    assert read(page) == ({"A": 60, "B": 90}, "")


@pytest.mark.parametrize(
    "hiding",
    [
        "<style>tr > :nth-child(3) {display: none}</style><table>",
        "<style>tr > :last-child {visibility: hidden}</style><table>",
        '<table><col span=2><col style="visibility: collapse">',
    ],
)
def test_a_hidden_column_is_left_out_and_named(hiding):
    dues, warning = read(TABLE.replace("<table>", hiding))
    assert dues == {"A": None, "B": None}
    assert "1 hidden column (due) left out" in warning


def test_rows_that_a_style_sheet_hides_are_read_and_counted():
    dues, warning = read(
        f"<style>.off{{display:none}}</style><table>{HEADER}{A}<tbody class=off>{B}</table>"
    )
    assert list(dues) == ["A", "B"]
    assert "1 hidden row (3)" in warning


def test_a_hidden_table_is_read_only_if_there_is_no_other():
    hidden = f"<table><tr><td><div hidden><table>{HEADER}{C}</table></div></table>"
    dues, warning = read(hidden + TABLE)
    assert (list(dues), "a hidden table of 2 rows is left out" in warning) == (["A", "B"], True)
    dues, warning = read(hidden)
    assert (list(dues), "1 hidden row" in warning) == (["C"], True)


def test_the_style_sheets_of_an_mhtml_file_apply():
    page = TABLE.replace("60", "<i>7</i>60")
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="B"\n\n'
    parts = f"--B\nContent-Type: text/html\n\n{page}\n--B\nContent-Type: text/css\n\n"
    assert read(head + parts + "i{display:none}\n--B--\n") == ({"A": 60, "B": 90}, "")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems lack the limits")
def test_a_small_page_cannot_take_all_memory_or_time(monkeypatch):
    monkeypatch.setattr(html, "_MAX_MEGABYTES", 100)
    monkeypatch.setattr(isolation, "_SECONDS", 1)
    reopened = "".join(f"<b id={n}>" for n in range(1000)) + "<p>x" * 1000  # in each paragraph
    assert "not a readable HTML page" in refusal(tasks_of, f"<html><p>{reopened}{TABLE}")
    assert "longer than the limit" in refusal(tasks_of, "<html>" + "<ul>" * 50_000 + TABLE)


def random_table(random):
    """Each cell has a word of its own, which no style hides."""
    words = iter(range(10**6))
    hidings = ["", "", "", "", "hidden", "class=a", "class=b", 'class="a c"', "class=v"]

    def cell():
        spans = f"rowspan={random.choice('1111023')} colspan={random.choice('11102')}"
        inner = f"<span {random.choice(hidings)}>x<b {random.choice(hidings)}>y</b></span>"
        return f"<td {spans} {random.choice(hidings[:7])}>w{next(words)}{inner}"

    def group():
        rows = ("<tr>" + "".join(cell() for _ in range(3)) for _ in range(random.randint(1, 3)))
        return f"<{random.choice(['thead', 'tbody', 'tfoot'])}>{''.join(rows)}"

    return f"<table>{'<col width=100>' * 40}{''.join(group() for _ in range(4))}</table>"


def test_random_tables_against_chromium(browser):
    random = Random(1)
    page = (
        "<!doctype html><style>table{table-layout:fixed;width:4000px;border-spacing:0}"
        "body{margin:0} tr{height:40px} .c{display:inline} span.a, td.a,"
        "td :not(i) > .b{display:none}"
        "span.c.a{display:inline} .v{visibility:hidden} b.c{visibility:visible}</style>"
    ) + "".join(random_table(random) for _ in range(40))
    tab = browser.new_page(offline=True)
    tab.set_content(page)
    shown = tab.evaluate(
        """[...document.querySelectorAll("td")].filter(td => td.checkVisibility()).map(td => {
            const box = td.getBoundingClientRect();  // some versions are off by 1/64 pixel
            const [left, top, bottom] = [box.left, box.top, box.bottom].map(Math.round);
            return [top / 40 + 1, left / 100, bottom / 40, td.innerText];
        })"""
    )
    ours = [
        [row.number, column, row.merged_down.get(column, row.number), text]
        for table in tables_of(page)
        for row, *_ in table.rows
        for column, text in enumerate(row.cells)
        if text
    ]
    assert ours == sorted(shown)
    assert len(ours) > 500
