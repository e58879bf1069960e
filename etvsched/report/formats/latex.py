"""A report as one LaTeX document, from which each table can be copied whole."""

from etvsched.report.document import Plot, Report
from etvsched.report.table import Table, printable

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{graphicx}
\usepackage{longtable}
\IfFileExists{booktabs.sty}{\usepackage{booktabs}}{%
  \def\toprule{\hline}\def\midrule{\hline}\def\bottomrule{\hline}}
\setcounter{LTchunksize}{1000}% so that columns line up in one pass
\setlength{\parindent}{0pt}"""
_ALIGNMENT = {"number": "r", "text": "l", "list": r"p{0.7\linewidth}"}
_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        # After a line break these would be read as its options; doubled, they would be ligatures.
        **{sign: f"{{{sign}}}" for sign in "[]*"},
        **{sign: f"{sign}{{}}" for sign in "-!?"},
        **{sign: rf"{{\ttfamily\char{ord(sign)}}}" for sign in '"~^'},
        "'": r"\textquotesingle{}",
        "`": r"\textasciigrave{}",
        "\\": r"\textbackslash{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "×": r"$\times$",
        "–": "--",
    }
)
_IN_DEFAULT_FONT = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ")


def to_latex(report: Report) -> bytes:
    """The report's tables, and the plots marked `in_latex`, as the bytes of a .tex file."""
    figures = [_figure(plot) for plot in report.plots if plot.in_latex]
    body = "\n\n".join([*map(_table, report.tables), *figures, *map(_table, report.details)])
    parts = [_PREAMBLE, *_stand_ins(body), r"\begin{document}\small", body, r"\end{document}", ""]
    return "\n".join(parts).encode()


def _table(table: Table) -> str:
    lines = [
        rf"\section*{{{_escape(table.title)}}}",
        rf"\begin{{longtable}}[l]{{{''.join(_ALIGNMENT[kind] for kind in table.kinds)}}}",
        r"\toprule",
        _row(table.headings),
        r"\midrule",
        *map(_row, table.readable_rows()),
        r"\bottomrule",
        r"\end{longtable}",
        *(rf"{_escape(note)}\par" for note in table.notes),
    ]
    return "\n".join(lines)


def _figure(plot: Plot) -> str:
    """Left out where the image is missing, as after --no-plots."""
    file = f"{plot.name}.png"
    lines = [
        rf"\IfFileExists{{{file}}}{{\par\bigskip\begin{{minipage}}{{\linewidth}}",
        rf"\includegraphics[width=0.6\linewidth]{{{file}}}\par",
        _escape(plot.caption),
        r"\end{minipage}\par}{}",
    ]
    return "\n".join(lines)


def _row(cells: list[str]) -> str:
    return " & ".join(map(_escape, cells)) + r" \\"


def _escape(text: str) -> str:
    return printable(text).translate(_ESCAPES)


def _stand_ins(body: str) -> list[str]:
    """Declarations that print a code point for each character that would stop pdfLaTeX."""
    foreign = sorted({ord(c) for c in body if not c.isascii() and c not in _IN_DEFAULT_FONT})
    declared = [rf"\DeclareUnicodeCharacter{{{code:04X}}}{{[U+{code:04X}]}}" for code in foreign]
    return [r"\ifdefined\DeclareUnicodeCharacter", *declared, r"\fi"] if declared else []
