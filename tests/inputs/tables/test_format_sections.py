"""The sections and conditions of number formats, and what is embedded in a workbook."""

import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from tests.inputs import books
from tests.inputs.books import Shown, ods_cell, open_document, xlsx
from tests.inputs.samples import ROWS, TASKS, load, refusal, tasks_of, workbook

WRITERS = [books.xlsx, books.xls, books.excel_xml]
SHOWN_AS = [  # a value, its format, and the seconds that it shows
    (20, '[>=90]0" s";0" min"', 1200),
    (90, '[>=90]0" s";0" min"', 90),
    (2, '[Red][<5]0" h";[Blue][<=60]0" min";0" s"', 7200),
    (60, '[Red][<5]0" h";[Blue][<=60]0" min";0" s"', 3600),
    (61, '[Red][<5]0" h";[Blue][<=60]0" min";0" s"', 61),
    (3, '[<>3]0" s";0" h";@', 10800),
    (20, '[>90]0" min"', 20),
    (20, '[>90]0" h";0" s";0" min"', 1200),  # the second section is for negative numbers
    (2 / 1440, "[<0.04][mm]:ss;0", 120),
    (20, '0" min";@', 1200),
    (-20, '0" min";@', -1200),
    (-2, '0" min";-0" h"', -7200),
    (-20, '0" min";[Red](0)', -1200),
    (0, '0" min";-0" min";"-";@', 0),
    (20, ";;;", 20),
    (20, '"a;b "0\\;" min"', 1200),
    (1.5, '# ?/?" h"', 5400),
    (1.5, '0.0E+00" h"', 5400),
    (2000, '#,##0" min"', 120_000),
    (2000, '#,##0," min"', 120),
    (2_500_000, '0.0,," h"', 9000),
    (45_000, "0,", 45),
    ("20", '@" min"', 1200),
    ("20", '0" s";0" s";0" s";@" min"', 1200),
    ("20", '0" min"', 20),  # a format for numbers leaves text as it is
    ("20 s", '@" (planned)"', 20),
]


def rows_with(*dues):
    return [["slot", "due"], *([f"I(1-2-{n})", due] for n, due in enumerate(dues, 1))]


def dues_of(table):
    return [task.due for task in tasks_of(table)]


@pytest.mark.parametrize("write", WRITERS)
def test_a_value_is_read_by_the_section_that_shows_it(write):
    book = write(rows_with(*(Shown(value, code) for value, code, _ in SHOWN_AS)))
    assert dues_of(book) == [seconds for *_, seconds in SHOWN_AS]


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (0.2, "0%"),
        (0.2, '0.0%" min"'),
        (9999, '[>=9999]"open";0" min"'),
        (0, '0;-0;"none"'),
        (2, '0"00"'),
        (2, '0" h 30 min"'),
        ("20", '@" kg"'),
    ],
)
def test_a_format_that_shows_no_time_is_named(value, code):
    message = refusal(tasks_of, xlsx(rows_with(Shown(value, code))))
    assert "number format" in message
    assert code in message


def test_zeros_pad_an_id_in_any_section():
    rows = [
        ["id", "slot"],
        [Shown(7, "000;@"), "I(1-2-3)"],
        [Shown(8, "[>9]0;[Red]00"), "I(1-2-4)"],
    ]
    assert load(table=xlsx(rows)).ids == ("007", "08")


def test_conditional_formatting_that_would_change_a_unit_is_refused():
    def book(area, code):
        book = workbook(rows_with(20, 30))
        style = DifferentialStyle(numFmt=NumberFormat(200, code))
        book.active.conditional_formatting.add(
            area, Rule("expression", formula=["B2<25"], dxf=style)
        )
        return book

    message = refusal(tasks_of, book("D9 B1:B2", '0" min"'))
    assert "row 2: due" in message
    assert "conditional formatting" in message
    assert "row 3" not in message
    assert dues_of(book("C1:C9", '0" min"')) == dues_of(book("B1:B9", "[Red]0.0")) == [20, 30]


def data_style(name, content, kind="number", **sections):
    maps = "".join(
        f'<style:map style:condition="value(){condition}" style:apply-style-name="{section}"/>'
        for section, condition in sections.items()
    )
    return f'<number:{kind}-style style:name="{name}">{content}{maps}</number:{kind}-style>'


def ods_with(style, *values, in_cell_style=""):
    """The dues have the data style N, which may refer to S, M and H."""
    styles = style + "".join(
        data_style(unit[0].upper(), f"<number:number/><number:text> {unit}</number:text>")
        for unit in ("s", "min", "h")
    )
    cell_style = (
        '<style:style style:name="{}" style:family="table-cell" style:data-style-name="{}">'
    )
    styles += f"{cell_style.format('ce', 'N')}{in_cell_style}</style:style>"
    styles += f"{cell_style.format('hours', 'H')}</style:style>"
    rows = ("".join(map(ods_cell, row)) for row in rows_with(*values))
    body = '<table:table-column/><table:table-column table:default-cell-style-name="ce"/>'
    return open_document(
        body + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows), styles
    )


@pytest.mark.parametrize(
    ("style", "seconds"),
    [
        (data_style("N", "<number:text-content/>", "text", M="&lt;=1.79E+308"), [120, 1200, 12000]),
        (data_style("N", "<number:number/>", H="&lt;5", M="&lt;=20"), [7200, 1200, 200]),
        (data_style("N", "<number:number/>", S="&lt;0", M="!=20"), [120, 20, 12000]),
        (data_style("N", "<number:fraction/><number:text>h</number:text>"), [7200, 72e3, 72e4]),
    ],
    ids=["text section", "conditions", "not equal", "fraction"],
)
def test_the_sections_of_open_document(style, seconds):
    assert dues_of(ods_with(style, 2, 20, 200)) == seconds


def test_open_document_formats_that_show_no_certain_time():
    percent = data_style("N", "<number:number/><number:text>%</number:text>", "percentage")
    assert "number format" in refusal(tasks_of, ods_with(percent, 0.2))
    rule = '<style:map style:condition="cell-content()&lt;5" style:apply-style-name="hours"/>'
    assert "conditional formatting" in refusal(tasks_of, ods_with("", 2, in_cell_style=rule))


@pytest.mark.parametrize(
    ("anchor", "wrapping"),
    [
        ('table:name="Sheet">', "<table:shapes>{frame}</table:shapes>"),
        ('office:value="900">', "{frame}"),
        (
            "</table:table>",
            "<table:dde-links><table:dde-link>{table}</table:dde-link></table:dde-links>",
        ),
    ],
    ids=["chart on the page", "chart in a cell", "link"],
)
def test_a_table_that_is_embedded_in_a_flat_file_is_no_data(anchor, wrapping):
    other = books.flat_ods([["slot", "due", "id"], ["I(1-2-9)", 5, "X"]]).decode()
    table = other[other.index("<table:table ") : other.index("</office:spreadsheet>")]
    frame = f'<draw:frame xmlns:draw="draw"><draw:object>{other}</draw:object></draw:frame>'
    book = books.flat_ods(ROWS).decode()
    assert anchor in book
    config = load(table=book.replace(anchor, anchor + wrapping.format(frame=frame, table=table)))
    assert (config.subject.tasks, config.warnings) == (TASKS, ())
