"""From HTML to the text that a browser shows in each cell. No script is run."""

import re
from itertools import count

from selectolax.lexbor import LexborHTMLParser, LexborNode

from etvsched.inputs.tables.sheet import HEAD_COLUMNS
from etvsched.inputs.tables.web_pages.grid import Cell, PageRow, PageTable, lay_out
from etvsched.inputs.tables.web_pages.styles import Style, cascade
from etvsched.inputs.values.text import trim

_BLOCKS = re.compile(  # elements that start a line unless a style says otherwise
    "br|hr|p|div|h[1-6]|[uod]l|li|d[dt]|pre|center|blockquote|address|form|fieldset|legend|details"
    "|summary|section|article|aside|nav|main|header|footer|figure|figcaption"
)
_INPUTS_WITHOUT_TEXT = re.compile("hidden|checkbox|radio|password|file|image|range|color", re.I)
_BUTTONS = "button", "submit", "reset"
_OPEN_ROW = re.compile(r"(?s:.*)<(?:(t[rdh])|/(?:tr|table|body|html))\b", re.I)  # the last such tag
_SPAN = re.compile(r"\s*\+?0*([0-9]{1,9})")
_MAX_COLSPAN, _MAX_ROWSPAN = 1000, 65_534  # in the HTML Standard
_NO_STYLE = Style()


def tables_of(html: str) -> list[PageTable]:
    """The page's outermost tables."""
    if not re.search("<table", html, re.I):  # Excel opens bare rows, so some exports write them
        html = "<table>" + html
    page = LexborHTMLParser(html, scripting=True)
    assert page.root
    if _ends_within_a_row(html, page.root):
        raise ValueError("it ends within a row, so it is cut short")
    tables: list[PageTable] = []
    _Renderer(cascade(page)).text(page.root, True, tables)
    return tables


class _Renderer:
    """Walks a page. `visible` is the inherited `visibility`, which an element may override."""

    def __init__(self, styles: dict[int, Style]) -> None:
        self._styles, self._row_numbers = styles, count(1)

    def text(self, node: LexborNode, visible: bool, tables: list[PageTable]) -> str:
        """The text that an element shows. The tables in it are added to `tables`."""
        style, tag = self._style(node), node.tag or ""
        visible = self._is_visible(node, visible)
        if style.display == "none":
            inside: list[PageTable] = []
            if tag == "table":
                inside.append(self._table(node, True))
            else:
                self._content(node, True, inside)
            tables += [table._replace(hidden=True) for table in inside]
            return ""
        if tag == "table":
            tables.append(table := self._table(node, visible))
            rows = (row for row, *_ in table.rows if visible and not row.hidden)
            return f" {' '.join(cell for row in rows for cell in row.cells)} "
        if tag in ("input", "select", "textarea"):
            return f" {_control_text(node)} " * visible
        is_folded = tag == "details" and "open" not in node.attrs
        text = self._content(node, visible, tables, own_text=not (style.illegible or is_folded))
        is_inline = style.display.startswith(("inline", "contents"))
        return f" {text} " if not is_inline and (style.display or _BLOCKS.fullmatch(tag)) else text

    def _content(
        self, node: LexborNode, visible: bool, tables: list[PageTable], own_text: bool = True
    ) -> str:
        text = ""
        for child in node.iter(include_text=True):
            if child.is_text_node:
                text += (child.text_content or "") * (visible and own_text)
            elif child.is_element_node:
                text += self.text(child, visible, tables)
        return text

    def _table(self, table: LexborNode, visible: bool) -> PageTable:
        groups = _children(table, "thead", "tbody", "tfoot")
        head, foot = _children(table, "thead")[:1], _children(table, "tfoot")[:1]
        moved = {group.mem_id for group in head + foot}
        collapsed, rows = self._collapsed_columns(table), list[PageRow]()
        for group in [*head, *(group for group in groups if group.mem_id not in moved), *foot]:
            own = [
                (next(self._row_numbers), self._hides(group) or self._hides(row), self._cells(row))
                for row in _children(group, "tr")
            ]
            rows += lay_out(own, collapsed)
        return PageTable(rows, not visible)

    def _cells(self, row: LexborNode) -> list[Cell]:
        """The cells of a row, as they would be shown if the row were."""
        cells = []
        for node in _children(row, "td", "th"):
            given, style, tables = node.attributes, self._style(node), list[PageTable]()
            visible = not style.visibility or self._is_visible(node, True)
            text = self._content(node, visible, tables)
            takes_room = style.display != "none"
            hidden = not takes_room or not (visible or text.strip())
            if hidden:
                text = self._content(node, True, [])
            across = _span(given.get("colspan"), _MAX_COLSPAN) or 1
            down = _span(given.get("rowspan"), _MAX_ROWSPAN)
            text = trim(" ".join(text.split()))
            cells.append(Cell(text, across, down, tables, hidden, takes_room))
        return cells

    def _collapsed_columns(self, table: LexborNode) -> set[int]:
        flags: list[bool] = []
        for group in _children(table, "colgroup"):
            for column in _children(group, "col") or [group]:
                collapsed = "collapse" in (self._style(n).visibility for n in (group, column))
                span = _span(column.attrs.get("span"), _MAX_COLSPAN) or 1
                flags += [collapsed] * min(span, HEAD_COLUMNS - len(flags))
        return {index for index, collapsed in enumerate(flags) if collapsed}

    def _style(self, node: LexborNode) -> Style:
        return self._styles.get(node.mem_id, _NO_STYLE)

    def _is_visible(self, node: LexborNode, inherited: bool) -> bool:
        own = self._style(node).visibility
        return own in ("visible", "initial") or (inherited and own not in ("hidden", "collapse"))

    def _hides(self, node: LexborNode) -> bool:
        return self._style(node).display == "none" or not self._is_visible(node, True)


def _control_text(node: LexborNode) -> str:
    """What a form control holds: its value, or the chosen option of a list."""
    if node.tag == "textarea":
        return node.text()
    if node.tag == "input":
        kind = node.attrs.get("type") or ""
        has_data = not _INPUTS_WITHOUT_TEXT.fullmatch(kind) and kind.lower() not in _BUTTONS
        return (node.attrs.get("value") or "") * has_data
    chosen = node.css("option[selected]")
    if "multiple" not in node.attrs:
        chosen = chosen[-1:] or node.css("option:not([disabled])")[:1]
    return " ".join(option.attrs.get("label") or option.text() for option in chosen)


def _children(node: LexborNode, *tags: str) -> list[LexborNode]:
    return [child for child in node.iter() if child.tag in tags]


def _span(text: str | None, most: int) -> int:
    digits = text and _SPAN.match(text)
    return min(int(digits[1]), most) if digits else 1


def _ends_within_a_row(html: str, root: LexborNode) -> bool:
    """A browser closes what a broken download leaves open, and so shows a table that lacks rows."""
    node: LexborNode | None = root
    while node and node.tag != "tr":
        node = node.last_child
    last_tag = _OPEN_ROW.match(html)
    return bool(node and last_tag and last_tag[1])
