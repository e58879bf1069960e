"""All that a command prints, and its exit code. Results go to stdout, the rest to stderr."""

import json
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout
from typing import NoReturn, TextIO

import typer
from rich.console import Console
from rich.text import Text

from etvsched.cli import signals
from etvsched.cli.streams import discard, reserve_stdout
from etvsched.compiled.kernels import on_compile
from etvsched.errors import InputError, RunError
from etvsched.experiment.store.record import Record
from etvsched.inputs.flags import check_number
from etvsched.report.document import Report
from etvsched.report.formats.console import print_report
from etvsched.report.table import printable
from etvsched.wording import above
from etvsched.workflow import Observer

FAILED, BAD_INPUT, GAP_EXCEEDED = 1, 2, 3


class ConsoleUI(Observer):
    """The `Observer` of the command line. It also prints the report and sets the exit code."""

    def __init__(self, as_json: bool, quiet: bool, max_gap: float | None) -> None:
        self._as_json, self._quiet, self._max_gap = as_json, quiet, max_gap
        self._stdout, self._stderr = sys.stdout, Console(stderr=True)
        self._signal: int | None = None
        self._has_announced = False

    @classmethod
    @contextmanager
    def open(
        cls, as_json: bool = False, quiet: bool = False, max_gap: float | None = None
    ) -> Iterator["ConsoleUI"]:
        """Give a command its console, and turn the command's errors into an exit code."""
        ui = cls(as_json, quiet, max_gap)
        try:
            if max_gap is not None:
                check_number("--max-gap", max_gap)
            with on_compile(ui._announce_compiling):
                yield ui
        except InputError as error:
            ui._fail(BAD_INPUT, *map(str, error.args))
        except RunError as error:
            ui._fail(FAILED, *str(error).splitlines())
        except MemoryError:
            ui._fail(FAILED, "there is not enough memory for this problem")

    @contextmanager
    def running_users_code(self) -> Iterator[None]:
        """From here on standard output carries only results, whatever else prints, and whenever."""
        self._stdout = reserve_stdout()
        with redirect_stdout(sys.stderr):
            yield

    def note(self, text: str) -> None:
        if not self._quiet:
            self._print_message(text, "dim")

    def warn(self, text: str) -> None:
        self._print_message(f"Warning: {text}", "yellow")

    def progress(self, done: int, total: int) -> AbstractContextManager[Callable[[], None]]:
        if self._quiet:
            return nullcontext(lambda: None)
        from etvsched.cli.progress import trial_bar

        return trial_bar(self._stderr, done, total)

    def solving(
        self, seconds: float
    ) -> AbstractContextManager[Callable[[float, float], None] | None]:
        if self._quiet or not self._stderr.is_interactive:
            return nullcontext()
        from etvsched.cli.progress import solve_line

        return solve_line(self._stderr, seconds)

    def run_stoppable(self, work: Callable[[threading.Event], Record]) -> Record:
        record, self._signal = signals.run_until_signal(work)
        if self._signal:
            self.warn("stopped early; this is the best schedule so far")
        return record

    def show(self, report: Report) -> None:
        """Print the report, and exit unless all is well."""
        if self._as_json:
            self.write(json.dumps(report.data, indent=1, allow_nan=False).encode() + b"\n")
            for caveat in report.caveats:
                self.note(f"Note: {caveat}")
        else:
            with _printing(self._stdout):
                print_report(report, _Stdout(file=self._stdout), findings_only=self._quiet)
        if self._signal:
            raise typer.Exit(signals.exit_code(self._signal))
        if (limit := self._max_gap) is not None:
            if not report.gaps:
                raise InputError("--max-gap needs a lower bound, and these results hold none")
            excesses = [
                f"{name} is {above(gap, 'the lower bound')}, and --max-gap is {limit:g}"
                for name, gap in report.gaps.items()
                if gap > limit
            ]
            if excesses:
                self._fail(GAP_EXCEEDED, *excesses)

    def show_draft(self, headings: Report, block: str) -> None:
        """Print a table's headings, and then YAML to paste. Neither may spoil --json."""
        console = self._stderr if self._as_json else _Stdout(file=self._stdout)
        with _printing(self._stdout):
            console.print()
            print_report(headings, console)
            console.print(Text(f"\n{block}"), soft_wrap=True)

    def fail_with_draft(self, error: InputError, draft: tuple[Report, str] | None) -> NoReturn:
        """End with the mistakes. A draft, if there is one, comes last, to be copied."""
        if draft is None:
            raise error
        for line in error.args:
            self._print_message(f"Error: {line}", "red")
        self.show_draft(*draft)
        raise typer.Exit(BAD_INPUT)

    def write(self, content: bytes) -> None:
        """Write bytes to standard output."""
        with _printing(self._stdout):
            self._stdout.buffer.write(content)

    def _announce_compiling(self, _: str) -> None:
        if not self._has_announced:
            self._has_announced = True
            self.note("Compiling kernels, once for this installation. No time limit counts that.")

    def _print_message(self, text: str, style: str) -> None:
        self._stderr.print(Text(printable(text), style), soft_wrap=True)

    def _fail(self, code: int, *lines: str) -> None:
        for line in lines:
            self._print_message(f"Error: {line}", "red")
        raise typer.Exit(code) from None


class _Stdout(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which hides the verdict of --max-gap


@contextmanager
def _printing(stdout: TextIO) -> Iterator[None]:
    try:
        yield
        stdout.flush()
    except OSError as error:
        discard(stdout.fileno())  # or Python would fail again when it exits
        if not isinstance(error, BrokenPipeError):  # `| head` has seen enough, which is no fault
            raise RunError(f"cannot write to standard output: {error.strerror}") from None
