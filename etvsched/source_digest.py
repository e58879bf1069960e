"""A hash of parts of this package's source, and of all in the package that those import."""

import hashlib
import re
import time
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent

_STARTED = time.time()
_IMPORT = re.compile(r"^ *from etvsched\.?([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^ *import etvsched\.([\w.]+)()", re.MULTILINE)


def source_digest(*parts: str) -> str:
    digest = hashlib.sha256()
    for path in source_files(*parts):
        digest.update(_text(path).encode())
    return digest.hexdigest()[:16]


def edited_meanwhile(*parts: str) -> bool:
    """Whether a file may no longer hold the code that this process runs."""
    return any(_STARTED < path.stat().st_mtime <= time.time() for path in source_files(*parts))


def source_files(*parts: str) -> list[Path]:
    """A part is a module or a whole package, such as "arrays" or "experiment.cases"."""
    places = [ROOT.joinpath(*part.split(".")) for part in parts]
    unread = [path for at in places for path in [*at.rglob("*.py")] or [at.with_suffix(".py")]]
    found: set[Path] = set()
    while unread:
        if (path := unread.pop()) not in found:
            found.add(path)
            unread += _imported_by(path)
    return sorted(found, key=lambda path: path.parts)


@cache
def _imported_by(path: Path) -> list[Path]:
    candidates = []
    for module, names in _IMPORT.findall(_text(path)) + _PLAIN_IMPORT.findall(_text(path)):
        place = ROOT.joinpath(*module.split("."))
        candidates += [place.with_suffix(".py"), place / "__init__.py"] if module else []
        if place.is_dir():
            candidates += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [candidate for candidate in candidates if candidate.is_file()]


@cache
def _text(path: Path) -> str:
    return path.read_text("utf-8")  # the same with any line ends
