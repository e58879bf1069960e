"""A hash of parts of this package's own source."""

import hashlib
from pathlib import Path

ROOT = Path(__file__).parent


def source_files(*parts: str) -> list[Path]:
    """The files of the named modules and packages, such as "arrays" and "experiment/cases"."""
    return [
        path
        for part in parts
        for path in sorted((ROOT / part).rglob("*.py")) or [ROOT / f"{part}.py"]
    ]


def source_digest(*parts: str) -> str:
    digest = hashlib.sha256()
    for path in source_files(*parts):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
