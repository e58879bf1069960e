"""Runs one trial in a worker, and words its failure."""

import traceback

from etvsched.errors import InputError, PlacedError, RunError
from etvsched.experiment.cases.case import Case
from etvsched.experiment.store.record import EXACT, Record, Trial
from etvsched.model.outages import StrandedError
from etvsched.wording import cause_of_death

MOST_ATTEMPTS = 3  # at a trial whose process dies


class _Stranded(str):
    """The cause of a trial that left a task behind an outage without an end: the input's fault."""


def attempt(case: Case, trial: Trial, threads: int) -> Record | str:
    """The record, or why there is none. Not every exception survives pickling, but text does."""
    try:
        return case.run(trial, threads)
    except StrandedError as error:
        return _Stranded(error)
    except PlacedError as error:
        return str(error)
    except RunError as error:
        frames = traceback.extract_tb(error.__cause__.__traceback__) if error.__cause__ else []
        place = f", in {frames[-1].filename} line {frames[-1].lineno}" if len(frames) > 1 else ""
        return f"{error}{place}"
    except MemoryError:
        return "it ran out of memory"
    except Exception:
        return traceback.format_exc()


def failure(trial: Trial, case: Case, cause: str) -> RunError | InputError:
    """The error that ends a batch, naming the trial that failed."""
    where = "".join(f", {name} {value}" for name, value in case.labels.items())
    if isinstance(cause, _Stranded):
        if trial.algorithm == EXACT:
            return InputError(f"in the best plan found{where}, {cause}")
        return InputError(
            f"under {trial.algorithm} (run {trial.run}{where}), {cause}. Another order may be in "
            f"time: `etvsched solve` looks for one, and the rest can run without {trial.algorithm}"
        )
    return RunError(f"{trial.algorithm} run {trial.run}{where} failed: {cause}")


def repeated_death(exit_code: int) -> str:
    """The cause to give when every attempt has ended with the death of its process."""
    return f"its worker died {MOST_ATTEMPTS} times, last with {cause_of_death(exit_code)}"
