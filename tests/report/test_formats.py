"""The formats, apart from what a report says."""

import math
import os
import subprocess
import sys
from functools import partial

import pytest

from etvsched.report.document import Plot
from etvsched.report.formats import png
from etvsched.report.formats.csv_file import to_csv
from etvsched.report.formats.png import to_png
from etvsched.report.table import Table
from etvsched.wording import above


def test_a_csv_keeps_every_digit_and_quotes_only_where_it_must():
    rows = [{"=a": 0.1 + 0.2, "b": 'x,"y"', "c": True}, {"=a": -1, "b": "-1", "d": ["a b", "c"]}]
    assert to_csv(Table.of("", rows)) == (
        b'\'=a,b,c,d\n0.30000000000000004,"x,""y""",true,\n-1,\'-1,,\'a b\' c\n'
    )
    assert to_csv(Table.of("", [], ["a", "b"])) == b"a,b\n"
    assert to_csv(Table.of("", [{"a": None}, {"a": "é"}])) == '\ufeffa\n""\né\n'.encode()


def test_a_report_without_files_imports_no_heavy_library():
    script = (
        "import sys, etvsched.report.assemble, etvsched.report.contents.solve; print(*sys.modules)"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "etvsched.report.contents.run" not in imported
    assert not {"pandas", "matplotlib", "jinja2", "numba", "scipy"} & set(imported)


@pytest.mark.parametrize("backend, kept", [("no such backend", False), ("svg", True)])
def test_any_mplbackend_gives_a_figure_and_a_valid_one_is_kept(backend, kept):
    script = (
        "from etvsched.report.formats.png import Plot, to_png\n"
        "png = to_png(Plot('', '', lambda figure: None))\n"
        "import matplotlib, os\n"
        "print(png[1:4], matplotlib.get_backend(auto_select=False), os.environ['MPLBACKEND'])"
    )
    environment = os.environ | {"MPLBACKEND": backend}
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, env=environment)
    assert printed == f"b'PNG' {backend if kept else None} {backend}\n"


def test_plots_of_other_processes_are_the_same_even_if_one_dies(monkeypatch):
    here = os.getpid()

    def draw(figure, width):
        if width == 3 and os.getpid() != here:
            os._exit(1)
        figure.set_size_inches(width, 1)

    monkeypatch.setattr(png, "available_cores", lambda: 3)
    plots = [Plot(str(width), "", partial(draw, width=width)) for width in range(1, 6)]
    assert list(png.to_pngs(plots).items()) == [(p.name, to_png(p)) for p in plots]


@pytest.mark.parametrize(
    "percent, cell, phrase",
    [
        (2.5, "2.500", "2.5% above it"),
        (998.0, "998.000", "998% above it"),
        (999.99, "11×", "11 times it"),
        (17_550.0, "176×", "176 times it"),
        (math.inf, ">1,000,000×", "far above it"),
    ],
)
def test_no_percentage_is_in_the_thousands(percent, cell, phrase):
    assert Table.of("", [{"gap_percent": percent}]).readable_rows() == [[cell]]
    assert above(percent, "it") == phrase
