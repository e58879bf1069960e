"""Recognising rows that hold no data: rules, comments, page headers, totals and footers."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from etvsched.inputs.tables.schema import Schema
from etvsched.inputs.tables.table import Record
from etvsched.inputs.values.text import fold, lazy_pattern

_RULE = lazy_pattern(r"[-=_~`*+:|.‐-―─-╿ ]++")
_COMMENT = lazy_pattern(r"#\s")
_TOTAL_WORD = lazy_pattern(
    r"\b((sub|grand)?-?tota(l|ls|le|les|ux|al)|sum|summary|count|average|result"
    r"|\w*summe|gesamt\w*|\w*ergebnis|anzahl|somme|suma|итого|всего)\b"
    r"|[合总總小共総][计計]|总数|汇总|集計|합계|^(\*+|σ|∑)$"  # SAP marks a total with stars
)
_FOOTER = lazy_pattern(
    r"\W*(\d[\d,. ]* (data )?(rows?|records?|lines?|items?|entries|tasks?|loads?)\b.*"
    r"|(number|no\.?) of \w+.*|(rows?|records?|lines?|items?|entries|tasks?|loads?)\W+\d+"
    r"|(page|seite) \d+.*|end( of \w+.*)?|eof|共 ?\d+.*|第 ?\d+ ?页.*"
    r"|(printed|generated|exported|created|completion time|elapsed)\b.*)\W*"
)
# What a sum or a count looks like: 1,740.00, 12:30:00, 5 tasks, Total:.
_FIGURE = lazy_pattern(r"[-+]?[\d.,:' ]+( ?[^\W\d]+\.?)?|-+")
_POSITION = lazy_pattern(r"\d+-\d+-\d+")


def is_rule(cells: Sequence[str]) -> bool:
    return bool(_RULE.fullmatch("".join(cells)))


def is_layout(cells: list[str], headings: list[str], titles: Collection[str]) -> bool:
    """A rule, a comment, or the header or a title again, as on each page of a printed list."""
    if cells == headings or is_rule(cells):
        return True
    return not any(cells[1:]) and bool(
        _COMMENT.match(cells[0]) or (len(headings) > 1 and _is_title(cells, titles))
    )


def without_digits(cells: Sequence[str]) -> str:
    """A title as it is on every page, whatever the page's number."""
    return " ".join(re.findall(r"[^\W\d]+", " ".join(cells)[:200]))


def is_summary(cells: Sequence[str], named: Mapping[str, str], schema: Schema) -> bool:
    """A total or a footer. A row with a slot or a direction is neither, even if its id is Total."""
    counts = [name for name in schema.never_numbers if name in named and _fits_a_total(named[name])]
    name = named.get(schema.columns[0], "")
    is_plain_total = (
        schema.strict and name.replace(" ", "").rstrip(":").isalpha() and _is_label(name)
    )
    if not is_plain_total and not schema.lacking(named.keys() - counts):
        return False
    first_two = [cell for cell in cells[:20] if cell][:2]
    return any(map(_is_label, first_two)) and all(map(_fits_a_total, named.values()))


def holds_sums(named: Mapping[str, str], above: Sequence[Record], schema: Schema) -> bool:
    """A total without a label: nothing but the sums of the times above it."""
    if not schema.strict or len(above) < 2 or not all(name in schema.times for name in named):
        return False
    if all(name in schema.times for name in above[-1].cells):  # a run of such rows is a mistake
        return False
    try:
        return all(
            math.isclose(float(cell), sum(float(record.cells.get(name, 0)) for record in above))
            for name, cell in named.items()
        )
    except ValueError:
        return False


@lru_cache(maxsize=256)
def _fits_a_total(cell: str) -> bool:
    if _POSITION.fullmatch(cell):  # by far the most common case
        return False
    return bool(_FIGURE.fullmatch(fold(cell))) or _is_label(cell)


def _is_title(cells: Sequence[str], titles: Collection[str]) -> bool:
    words = without_digits(cells)
    return " " in words and words in titles  # a single word could be the stem of the ids


def _is_label(cell: str) -> bool:
    text = fold(cell)
    return bool(_TOTAL_WORD.search(text) or _FOOTER.fullmatch(text))
