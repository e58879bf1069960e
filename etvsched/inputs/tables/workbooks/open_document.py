"""The styles of an OpenDocument workbook, with its number formats turned into Excel's codes."""

from datetime import datetime
from xml.etree.ElementTree import Element

from etvsched.inputs.tables.workbooks.cell_text import EPOCH_1900
from etvsched.inputs.tables.workbooks.xml_stream import attributes, elements

_DATA_STYLES = [
    f"{kind}-style" for kind in ("number", "currency", "percentage", "date", "time", "text")
]
_CODES = {"year": "y", "month": "m", "day": "d", "hours": "h", "minutes": "m", "seconds": "s"}
_MAX_MAPS = 20  # conditions in one style; LibreOffice writes up to 3 for a number format
_MAX_DEPTH = 20  # styles inherit from others, perhaps in a circle


class Styles:
    """The number formats, date epoch and hidden sheets that the XML `documents` declare."""

    def __init__(self, *documents: bytes) -> None:
        self.epoch = EPOCH_1900
        self.hidden_sheet_styles: set[str] = set()
        self._cell_styles: dict[str, dict[str, str]] = {}
        self._codes: dict[str, str] = {}
        self._maps: dict[str, list[dict[str, str]]] = {}  # a data style's sections, by condition
        self._conditional: dict[str, list[str]] = {}  # the cell styles that may replace one
        for xml in documents:
            for element in elements(xml, "style", "null-date", *_DATA_STYLES, until="table-row"):
                self._add(element, attributes(element))

    def number_format(self, style: str) -> str:
        """The format code of a cell style, which it may inherit; empty if it has none."""
        for _ in range(_MAX_DEPTH):
            if not (given := self._cell_styles.get(style)):
                break
            if name := given.get("data-style-name"):
                return ";".join(
                    [*map(self._section, self._maps.get(name, ())), self._codes.get(name, "")]
                )
            style = given.get("parent-style-name", "")
        return ""

    def conditional_formats(self, style: str) -> list[str]:
        """The format codes that conditional formatting may give a cell of this style."""
        return list(filter(None, map(self.number_format, self._conditional.get(style, ()))))

    def _section(self, mapping: dict[str, str]) -> str:
        condition = mapping.get("condition", "").replace("value()", "")
        return f"[{condition}]{self._codes.get(mapping.get('apply-style-name', ''), '')}"

    def _add(self, element: Element, given: dict[str, str]) -> None:
        name = given.get("name", "")
        maps = list(map(attributes, element.findall("map")[:_MAX_MAPS]))
        if element.tag == "null-date":
            self.epoch = datetime.fromisoformat(given.get("date-value", "1899-12-30"))
        elif element.tag in _DATA_STYLES:
            self._codes[name] = _code(element, given.get("truncate-on-overflow") == "false")
            self._maps[name] = maps
        elif given.get("family") == "table-cell":
            self._cell_styles[name] = given
            self._conditional[name] = [each.get("apply-style-name", "") for each in maps]
        elif any(attributes(part).get("display") == "false" for part in element):
            self.hidden_sheet_styles.add(name)


def _code(style: Element, is_elapsed: bool) -> str:
    code = ""
    for part in style:
        if part.tag in _CODES:
            code += f"[{_CODES[part.tag]}]" if is_elapsed else _CODES[part.tag]
            is_elapsed = False
        elif part.tag == "text-content":
            code += "@"
        elif part.tag in ("scientific-number", "fraction"):
            code += "#"
        elif part.tag == "number":
            code += _digits(part)
        elif part.tag in ("text", "currency-symbol"):
            code += _literal(part)
    return code if len(style) else "General"


def _digits(number: Element) -> str:
    given = attributes(number)
    digits = ["0"] * min(int(given.get("min-integer-digits", 1)), 30) or ["#"]
    for text in number.findall("embedded-text"):
        from_right = min(int(attributes(text).get("position", 0)), 30)
        digits[:0] = "#" * (from_right + 1 - len(digits))
        digits[-from_right - 1] += _literal(text)
    return "".join(digits) + "," * (given.get("display-factor", "1").count("000"))


def _literal(part: Element) -> str:
    return "".join(f"\\{character}" for character in part.text or "")
