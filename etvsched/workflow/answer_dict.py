"""What the Python API returns: the dictionary of `--json`, with the CSV files as data frames."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from yaml.representer import Representer, SafeRepresenter

from etvsched.report.document import Report
from etvsched.report.table import Table, as_text

if TYPE_CHECKING:
    from pandas import DataFrame


class Answer(dict[str, Any]):
    """What a command prints with --json. `tables` holds the CSV files that it would write."""

    _csv_files: Mapping[str, Table] = {}
    _time_zone: str | None = None

    @classmethod
    def of(cls, report: Report, settings: Mapping[str, Any]) -> "Answer":
        """`settings` are those of the configuration, as a manifest stores them."""
        answer = cls(report.data)
        answer._csv_files = report.csv_files
        answer._time_zone = settings.get("model", {}).get("time_zone")
        return answer

    @cached_property
    def tables(self) -> dict[str, "DataFrame"]:
        """A data frame for each file, by its name without ".csv". Only this imports pandas."""
        from etvsched.report.formats.frames import to_frames

        return to_frames(self._csv_files, self._time_zone)

    def _rows(self, name: str) -> list[list[str]] | None:
        """One file's headings and then its rows, as text; None if there is no such file."""
        if (table := self._csv_files.get(name)) is None:
            return None
        return [list(map(as_text, row)) for row in (table.columns, *table.cells)]


# PyYAML goes by exact types, and would refuse an answer or write it as a Python object.
for _representer in (SafeRepresenter, Representer):
    _representer.add_representer(Answer, SafeRepresenter.represent_dict)
