"""The formats, apart from what a report says."""

import os
import subprocess
import sys

import pytest

from etvsched.report.formats.csv_file import to_csv
from etvsched.report.table import Table


def test_a_csv_keeps_every_digit_and_quotes_only_where_it_must():
    rows = [{"=a": 0.1 + 0.2, "b": 'x,"y"', "c": True}, {"=a": -1, "b": "-1", "d": ["a b", "c"]}]
    assert to_csv(Table.of("", rows)) == (
        b'\'=a,b,c,d\n0.30000000000000004,"x,""y""",true,\n-1,\'-1,,\'a b\' c\n'
    )
    assert to_csv(Table.of("", [], ["a", "b"])) == b"a,b\n"
    assert to_csv(Table.of("", [{"a": None}, {"a": "é"}])) == '\ufeffa\n""\né\n'.encode()


def test_a_report_without_files_imports_no_heavy_library():
    script = "import sys, etvsched.report.assemble; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "etvsched.report.contents.answer" in imported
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
