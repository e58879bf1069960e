"""Where compiled kernels are kept."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from etvsched.source_digest import ROOT


def readable_folders() -> list[Path]:
    """NUMBA_CACHE_DIR alone if it can be written, so that an empty one means a cold start.

    Otherwise every choice: an image may hold kernels where its user cannot write.
    """
    choices = _choices()
    return choices[:1] if writable_folder() == choices[0] else choices


def writable_folder() -> Path | None:
    """The first of NUMBA_CACHE_DIR, the package and the user's cache that can be written."""
    for folder in _choices():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _choices() -> list[Path]:
    users_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    places = os.environ.get("NUMBA_CACHE_DIR"), str(ROOT / "__pycache__"), users_cache
    # A user without a home folder keeps the tilde.
    return [Path(place, "etvsched-kernels") for place in places if place and place[0] != "~"]
