"""What the benchmarks share."""

import subprocess
import sys
import time

import psutil
from rich.console import Console

from etvsched.report.document import Report
from etvsched.report.formats.console import print_report
from etvsched.report.table import Table


def timed(work, *args):
    started = time.perf_counter()
    result = work(*args)
    return time.perf_counter() - started, result


def command(*args, **options):
    """Seconds, the peak memory of the largest process in MB, and what it printed."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "etvsched", *map(str, args), "--quiet"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        **options,
    )
    while True:
        try:
            output, errors = process.communicate(timeout=0.1)
            break
        except subprocess.TimeoutExpired:
            peak = max(peak, _largest_process(process))
    if process.returncode:
        sys.exit(errors.decode())
    return time.perf_counter() - started, peak / 1e6, output


def show(title, rows, formats, *notes):
    table = Table.of(title, rows).styled(formats, *notes)
    print_report(Report(title, tables=[table]), Console())


def _largest_process(parent):
    try:
        return max(each.memory_info().rss for each in (parent, *parent.children()))
    except psutil.Error:  # one has just ended
        return 0
