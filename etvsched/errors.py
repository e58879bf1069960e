"""The two ways in which etvsched fails on purpose."""


class InputError(ValueError):
    """Bad input, found before any work starts. Each argument describes one mistake."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class RunError(RuntimeError):
    """The work failed after it started. Finished trials are kept."""


class PlacedError(RunError):
    """One whose message already names the line of a user's file."""
