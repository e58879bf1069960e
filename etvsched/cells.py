"""Keeping text in a CSV cell from running as a spreadsheet formula."""

import re

# Text that already has apostrophes before such a sign gains one more, so the guard is reversible.
_NEEDS_GUARD = re.compile(r"'*[=+\-@\t\r]")


def escape_cell(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unescape_cell(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text
