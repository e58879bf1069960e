"""The hooks through which a command shows messages and progress."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.record import Record


class Observer:
    """Receives messages and progress. This base class shows nothing."""

    def note(self, text: str) -> None:
        """Show a message that --quiet hides."""

    def warn(self, text: str) -> None:
        """Show a warning."""

    def warn_of(self, manifest: Manifest) -> None:
        for note in manifest.notes:
            self.note(note)
        for warning in manifest.warnings:
            self.warn(warning)

    def progress(self, done: int, total: int) -> AbstractContextManager[Callable[[], None]]:
        """Give a function to call after each trial."""
        return nullcontext(lambda: None)

    def solving(
        self, seconds: float
    ) -> AbstractContextManager[Callable[[float, float], None] | None]:
        """Give a function to call with the best cost and the bound, during a search this long."""
        return nullcontext()

    def run_stoppable(self, work: Callable[[threading.Event], Record]) -> Record:
        """Run work that returns its best result so far when the event is set, as by Ctrl-C."""
        return work(threading.Event())
