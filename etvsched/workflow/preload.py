"""While the workers run trials, the idle parent imports what the figures will need."""

import os
import threading
from contextlib import suppress
from functools import cache

from etvsched.report.formats.png import import_matplotlib


@cache
def start_preloading() -> threading.Thread:
    """Call it once the workers are forked, and join it before drawing."""
    thread = threading.Thread(target=_preload)
    thread.start()
    if hasattr(os, "register_at_fork"):  # a process forked in mid-import would inherit its locks
        os.register_at_fork(before=thread.join)
    return thread


def _preload() -> None:
    with suppress(Exception):  # drawing meets it again, and reports it
        import_matplotlib()
