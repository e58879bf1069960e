"""A report's CSV tables as pandas data frames. Only the Python API imports this."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from etvsched.report.table import Table

_TEXT_COLUMNS = ("load", "zone", "gate", "after", "better", "status")  # even if all are empty


def to_frames(tables: Mapping[str, Table], time_zone: str | None) -> dict[str, pd.DataFrame]:
    """By the name of each file, without ".csv". `time_zone` is that of the clock times."""
    return {
        name: pd.DataFrame(
            {
                column: _series(column, [row[at] for row in table.cells], time_zone)
                for at, column in enumerate(table.columns)
            }
        )
        for name, table in tables.items()
    }


def _series(name: str, cells: list[Any], time_zone: str | None) -> pd.Series:
    """An empty cell becomes the missing value of the column's type."""
    cells = [None if cell == "" else cell for cell in cells]
    filled = [cell for cell in cells if cell is not None]
    if not filled:
        return pd.Series(cells, dtype="string" if name in _TEXT_COLUMNS else float)
    if all(isinstance(cell, bool) for cell in filled):
        return pd.Series(cells, dtype=bool if len(filled) == len(cells) else "boolean")
    if all(isinstance(cell, int) for cell in filled):
        return pd.Series(cells, dtype=None if len(filled) == len(cells) else "Int64")
    if all(isinstance(cell, int | float | Decimal) for cell in filled):
        return pd.Series([cell if cell is None else float(cell) for cell in cells], dtype=float)
    if name.endswith("_clock") and all("-" in cell for cell in filled):  # with a date
        if not (first := pd.Timestamp(filled[0])).tz:
            return pd.to_datetime(pd.Series(cells), format="ISO8601")
        moments = pd.to_datetime(pd.Series(cells), format="ISO8601", utc=True)
        return moments.dt.tz_convert(time_zone or first.tz)
    return pd.Series([str(cell) if isinstance(cell, str) else cell for cell in cells])
