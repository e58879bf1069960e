"""A hash of parts of this package's source, and of all in the package that those import."""

import hashlib
import os
import re
import time
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent

_STARTED = time.time()
# The module, and the names after `from`. A match in a comment merely adds a file.
_IMPORT = re.compile(r" etvsched\.?([\w.]*)(?: import (\([^)]*\)|.*))?")


def source_digest(*parts: str) -> str:
    digest = hashlib.sha256()
    for module in _modules_within_reach(parts):
        digest.update(_text(module).encode())
    return digest.hexdigest()[:16]


def edited_meanwhile(*parts: str) -> bool:
    """Whether a file may no longer hold the code that this process runs."""
    return any(_STARTED < path.stat().st_mtime <= time.time() for path in source_files(*parts))


def source_files(*parts: str) -> list[Path]:
    """A part is a module or a whole package, such as "arrays" or "experiment.cases"."""
    return [Path(all_modules()[module]) for module in _modules_within_reach(parts)]


@cache
def all_modules() -> dict[str, str]:
    """Each module's file, by its name within the package."""
    files = {}
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = set(subfolders) - {"__pycache__"}
        package = Path(folder).relative_to(ROOT).parts
        for stem in (name.removesuffix(".py") for name in names if name.endswith(".py")):
            module = package if stem == "__init__" and package else (*package, stem)
            files[".".join(module)] = f"{folder}{os.sep}{stem}.py"
    return files


def _modules_within_reach(parts: tuple[str, ...]) -> list[str]:
    prefixes = tuple(f"{part}." for part in parts)
    unread = [*parts, *(module for module in all_modules() if module.startswith(prefixes))]
    found: set[str] = set()
    while unread:
        if (module := unread.pop()) not in found and module in all_modules():
            found.add(module)
            unread += _imported_by(module)
    return sorted(found)


@cache
def _imported_by(module: str) -> set[str]:
    candidates = set()
    for source, names in _IMPORT.findall(_text(module)):
        candidates.add(source)
        candidates.update(f"{source}.{name}".lstrip(".") for name in re.findall(r"\w+", names))
    return candidates & all_modules().keys()


@cache
def _text(module: str) -> str:
    return Path(all_modules()[module]).read_text("utf-8")  # the same with any line ends
