"""Runs a library's parser in a process of its own, with limits on memory and processor time.

A small file can ask for far more of either than there is, and native code cannot be stopped from
within. This file is also that process's script.
"""

import gc
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

_SECONDS, _SECONDS_PER_MB = 10, 5  # several times what the densest real file takes
_MAX_CALL_DEPTH = 20_000  # in a web page, a tag that is never closed nests all that follows it


def call_isolated(function: str, data: str | bytes, megabytes: int) -> Any:
    """The result of "module:function" on `data`. Whatever stops it raises an exception here."""
    from etvsched.inputs.limits import PastLimitError  # which the script cannot import

    seconds = _SECONDS + _SECONDS_PER_MB * len(data) // 2**20
    request = pickle.dumps((sys.path, function, data, megabytes, seconds))
    command = [sys.executable, "-P", __file__]
    done = subprocess.run(command, input=request, capture_output=True, check=False)
    if -done.returncode == getattr(signal, "SIGXCPU", None):
        raise PastLimitError(f"reading it takes longer than the limit of {seconds} s")
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(reason.removeprefix("ValueError: "))
    return pickle.loads(done.stdout)


def _serve() -> None:
    from pkgutil import resolve_name

    sys.path[:], name, data, megabytes, seconds = pickle.load(sys.stdin.buffer)
    function = resolve_name(name)
    with suppress(ImportError, ValueError):  # Windows has no such limits, and macOS not the last
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20,) * 2)
    sys.setrecursionlimit(_MAX_CALL_DEPTH)
    gc.disable()  # all that is built here is kept
    pickle.dump(function(data), sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
