"""The report of `simulate` on a shift that is repeated, or disturbed. Start at `contents.py`."""

from etvsched.report.contents.runs.contents import build, files

__all__ = ["build", "files"]
