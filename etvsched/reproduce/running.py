"""Runs the trials that a reproduction's folder does not hold yet."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from importlib import resources
from pathlib import Path

from etvsched.experiment.batches.batch import Batch, scheduling_batch
from etvsched.experiment.batches.functions import FunctionChoice, function_batch
from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.running.executor import Executor
from etvsched.experiment.store.folder import ResultFolder
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.results import read_records
from etvsched.inputs.config import load_bench_config, load_config
from etvsched.paper import printed, settings
from etvsched.report.document import Report
from etvsched.reproduce.page import file_names, publish
from etvsched.reproduce.parts import PARTS, Part
from etvsched.swarm.formulas.table import TABLE_1
from etvsched.workflow import Observer, Output
from etvsched.workflow.batch import run_batch

_FUNCTIONS = {"functions": TABLE_1, "figure1": ("expanded_schaffer",)}


def reproduce(
    overrides: Sequence[str], executor: Executor, output: Output, observer: Observer
) -> Report:
    """`overrides` are settings, as for --set."""
    assert output.folder is not None
    batches = {part: _batch(part, overrides) for part in PARTS}
    manifest, names = _manifest(list(batches.values())), file_names(output.latex)
    with ResultFolder.open(output.folder, manifest, names, output.fresh) as whole:
        for number, (part, batch) in enumerate(batches.items(), 1):
            folder = part.folder_in(whole.path)
            observer.note(
                f"{number} of {len(batches)}: {part.title}{_state(batch, folder, output)}"
            )
            run_batch(
                batch, executor, Output(folder, plots=False, fresh=output.fresh), _Terse(observer)
            )
        return publish(whole, output, observer)


def _batch(part: Part, overrides: Sequence[str]) -> Batch:
    overrides = [f"solver.rules={part.rules}", *overrides]
    if part.experiment in _FUNCTIONS:
        suite = FunctionChoice(list(printed.TABLE_OF_DIMENSION), _FUNCTIONS[part.experiment])
        return function_batch(load_bench_config(None, overrides), suite)
    overrides += [f"model.{key}={value}" for key, value in settings.MODEL.items()]
    config = load_config(Path(str(resources.files("etvsched") / "data/config.yaml")), overrides)
    # Table 5 fetches from two slots twice, which its reader can do nothing about.
    return scheduling_batch("run", replace(config, name="paper", warnings=()), config.algorithms)


def _manifest(batches: list[Batch]) -> Manifest:
    first = batches[0].manifest
    return Manifest(
        command="reproduce",
        name="paper",
        fingerprint=fingerprint([batch.manifest.fingerprint for batch in batches]),
        settings={"experiment": first.settings["experiment"]},
        algorithms=first.algorithms,
        runs=first.runs,
        cases=[],
    )


def _state(batch: Batch, folder: Path, output: Output) -> str:
    stored = set() if output.fresh else {record.trial for record in read_records(folder)}
    done = len(stored & batch.trials.keys())
    return f"; {done:,} of {len(batch.trials):,} trials are already there" if done else ""


class _Terse(Observer):
    """Passes on a batch's progress and warnings, and not its notes."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer

    def warn(self, text: str) -> None:
        self._observer.warn(text)

    @contextmanager
    def progress(self, done: int, total: int) -> Iterator[Callable[[], None]]:
        with self._observer.progress(done, total) as advance:
            yield advance
