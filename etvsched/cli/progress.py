"""The progress bar of a batch and the status line of a solve, both on standard error."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.text import Text

from etvsched.wording import gap_size

_REDRAW_SECONDS = 0.1
_SILENT_SECONDS = 0.5  # a solve that ends sooner needs no line


@contextmanager
def trial_bar(console: Console, done: int, total: int) -> Iterator[Callable[[], None]]:
    """Show a progress bar, and yield the function to call after each trial."""
    # No thread refreshes the bar: it could hold a lock at the moment that a worker is forked.
    with Progress(
        *Progress.get_default_columns()[:2],
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=console,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        trials, drawn = bar.add_task("Trials", total=total, completed=done), -math.inf

        def advance() -> None:
            nonlocal drawn
            bar.advance(trials)
            if time.monotonic() - drawn > _REDRAW_SECONDS:
                bar.refresh()
                drawn = time.monotonic()

        yield advance


@contextmanager
def solve_line(console: Console, limit: float) -> Iterator[Callable[[float, float], None]]:
    """Show a solve's status until it ends, and yield a function of the best cost and bound."""
    started, latest = time.monotonic(), [math.inf, -math.inf]

    def line() -> Text:
        seconds = time.monotonic() - started
        text = solve_status(latest[0], latest[1], seconds, limit)
        return Text(text if seconds > _SILENT_SECONDS else "", no_wrap=True)

    def update(best: float, bound: float) -> None:
        latest[:] = best, bound

    with Live(
        console=console,
        get_renderable=line,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ):
        yield update


def solve_status(best: float, bound: float, seconds: float, limit: float) -> str:
    """The status line: best cost, lower bound, gap, and the seconds used of `limit`."""
    parts = [f"best {best:,.7g}" if math.isfinite(best) else "searching"]
    if math.isfinite(bound):
        parts.append(f"bound {bound:,.7g}")
    if math.isfinite(best) and 0 < bound < math.inf:
        parts.append(f"gap {gap_size(max(0.0, 100 * (best - bound) / bound), '.2f')}")
    return "  ".join([*parts, f"{seconds:.0f} of {limit:g} s", "(Ctrl-C keeps the best)"])
