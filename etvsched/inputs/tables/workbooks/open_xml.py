"""What the sheets of an .xlsx workbook share: settings, strings and number formats."""

import re
from functools import cached_property
from typing import NamedTuple
from xml.etree.ElementTree import Element

from etvsched.inputs.tables.workbooks.cell_text import EPOCH_1900, EPOCH_1904, plain_text
from etvsched.inputs.tables.workbooks.number_formats import BUILT_IN
from etvsched.inputs.tables.workbooks.package import Package
from etvsched.inputs.tables.workbooks.xml_stream import attributes, elements, is_set

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class Tab(NamedTuple):
    """A worksheet's entry in the workbook. `part` is the name of its XML in the zip file."""

    name: str
    part: str
    visible: bool


class Workbook:
    """The list of sheets, date epoch, calculation settings, shared strings and styles."""

    def __init__(self, package: Package) -> None:
        self._package = package
        mains = [
            link.part
            for link in package.relationships("").values()
            if link.kind == "officedocument"
        ]
        main = mains[0] if mains else "xl/workbook.xml"
        self._links = package.relationships(main)
        self.tabs: list[Tab] = []
        self.epoch = EPOCH_1900
        calculation = {"fullCalcOnLoad": "1"}  # no spreadsheet program leaves these settings out
        for element in elements(package.xml(main), "sheet", "workbookPr", "calcPr", "definedName"):
            given = attributes(element)
            if element.tag == "sheet":
                self._add_tab(given)
            elif element.tag == "calcPr":
                calculation = given
            elif is_set(given.get("date1904")):
                self.epoch = EPOCH_1904
        self.awaits_calculation = is_set(calculation.get("fullCalcOnLoad"))
        on_save = is_set(calculation.get("calcOnSave", "1"))
        self.may_be_stale = calculation.get("calcMode") == "manual" and not on_save
        self._strings: list[str] = []
        self._unread_strings = elements(self._shared("sharedstrings"), "si")

    def string(self, index: int) -> str:
        """The shared string with this index. The list is parsed only as far as needed."""
        while len(self._strings) <= index:
            item = next(self._unread_strings, None)
            if item is None:
                raise ValueError("a cell's text is missing")
            self._strings.append(rich_text(item))
        return self._strings[index]

    def number_format(self, style: str) -> str:
        """The format code of the cell style with this index; empty for General."""
        return self._formats.get(style, "")

    def conditional_formats(self) -> dict[str, str]:
        """The format codes that rules of conditional formatting set, by the rules' `dxfId`."""
        styles = enumerate(elements(self._shared("styles"), "dxf", until="dxfs"))
        return {str(i): f.get("formatCode", "") for i, dxf in styles for f in dxf.findall("numFmt")}

    @cached_property
    def _formats(self) -> dict[str, str]:
        """Format codes by the index of the cell style."""
        codes = {str(number): code for number, code in BUILT_IN.items()}
        used: list[str] = []
        for group in elements(self._shared("styles"), "numFmts", "cellXfs", until="dxfs"):
            if group.tag == "numFmts":
                codes |= {item.get("numFmtId", ""): item.get("formatCode", "") for item in group}
            else:
                used = [style.get("numFmtId", "0") for style in group]
        return {str(style): codes.get(number, "") for style, number in enumerate(used)}

    def _add_tab(self, given: dict[str, str]) -> None:
        link = self._links.get(given.get("id", ""))
        if link and link.kind == "worksheet" and link.part in self._package:
            visible = given.get("state", "visible") == "visible"
            self.tabs.append(Tab(unescaped(given.get("name", "")), link.part, visible))

    def _shared(self, kind: str) -> bytes:
        parts = [link.part for link in self._links.values() if link.kind == kind]
        return self._package.xml(parts[0] if parts else f"xl/{kind}.xml")


def rich_text(item: Element) -> str:
    """The text runs of a string joined, without the phonetic guides of Japanese Excel."""
    runs = (
        part.text if part.tag == "t" else part.findtext("t") for part in item if part.tag != "rPh"
    )
    return unescaped("".join(filter(None, runs)))


def unescaped(text: str) -> str:
    """Text with Excel's escapes undone, such as _x000D_ for a carriage return."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return plain_text(text)
