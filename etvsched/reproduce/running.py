"""Runs the trials that a reproduction's folder does not hold yet."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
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
from etvsched.reproduce.results import EXPERIMENTS, RULES
from etvsched.swarm.formulas.table import TABLE_1
from etvsched.workflow import Observer, Output
from etvsched.workflow.batch import run_batch

_FUNCTIONS = {"functions": TABLE_1, "figure1": ("expanded_schaffer",)}


def reproduce(
    overrides: Sequence[str], executor: Executor, output: Output, observer: Observer
) -> Report:
    """Run the missing trials and write the report. `overrides` are settings, as for --set."""
    assert output.folder is not None
    batches = {
        (rules, name): _batch(rules, name, overrides) for name in EXPERIMENTS for rules in RULES
    }
    manifest, names = _manifest(list(batches.values())), file_names(output.latex)
    with ResultFolder.open(output.folder, manifest, names, output.fresh) as root:
        for number, ((rules, name), batch) in enumerate(batches.items(), 1):
            folder, title = root.path / rules / name, f"{EXPERIMENTS[name]}, {rules} rules"
            stored = _stored_note(batch, folder, output)
            observer.note(f"{number} of {len(batches)}: {title}{stored}")
            own = Output(folder, plots=False, fresh=output.fresh)
            run_batch(batch, executor, own, _WithoutNotes(observer))
        return publish(root, output, observer)


def _batch(rules: str, experiment: str, overrides: Sequence[str]) -> Batch:
    overrides = [f"solver.rules={rules}", *overrides]
    if experiment in _FUNCTIONS:
        suite = FunctionChoice(list(printed.TABLE_OF_DIMENSION), _FUNCTIONS[experiment])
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


def _stored_note(batch: Batch, folder: Path, output: Output) -> str:
    stored = set() if output.fresh else {record.trial for record in read_records(folder)}
    done = len(stored & batch.trials.keys())
    return f"; {done:,} of {len(batch.trials):,} trials are already there" if done else ""


class _WithoutNotes(Observer):
    """Passes on a batch's progress and warnings, and not its notes."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer

    def warn(self, text: str) -> None:
        self._observer.warn(text)

    def progress(self, done: int, total: int) -> AbstractContextManager[Callable[[], None]]:
        return self._observer.progress(done, total)
