"""Runs the trials that a reproduction's folder does not hold yet."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from importlib import resources
from pathlib import Path

from etvsched.experiment.fingerprint import fingerprint
from etvsched.experiment.planning.bench_plan import Suite, plan_bench
from etvsched.experiment.planning.plan import Plan, plan_sequencing
from etvsched.experiment.running.batch import Venue
from etvsched.experiment.store.folder import ResultFolder
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.results import read_records
from etvsched.inputs.config import load_bench_config, load_config
from etvsched.paper import printed, settings
from etvsched.report.document import Report
from etvsched.reproduce.page import file_names, publish
from etvsched.reproduce.parts import PARTS, Part
from etvsched.swarm.formulas.table import TABLE_1
from etvsched.workflow import Output, Watcher
from etvsched.workflow.batch import run_batch

_FUNCTIONS = {"functions": TABLE_1, "figure1": ("expanded_schaffer",)}


def reproduce(overrides: Sequence[str], venue: Venue, output: Output, watcher: Watcher) -> Report:
    """`overrides` are settings, as for --set."""
    assert output.folder is not None
    plans = {part: _plan(part, overrides) for part in PARTS}
    manifest, names = _manifest(list(plans.values())), file_names(output.latex)
    with ResultFolder.open(output.folder, manifest, names, output.fresh) as whole:
        for number, (part, plan) in enumerate(plans.items(), 1):
            folder = part.folder_in(whole.path)
            watcher.note(f"{number} of {len(plans)}: {part.title}{_state(plan, folder, output)}")
            run_batch(plan, venue, Output(folder, plots=False, fresh=output.fresh), _Terse(watcher))
        return publish(whole, output, watcher)


def _plan(part: Part, overrides: Sequence[str]) -> Plan:
    overrides = [f"solver.rules={part.rules}", *overrides]
    if part.experiment in _FUNCTIONS:
        suite = Suite(list(printed.TABLE_OF_DIMENSION), _FUNCTIONS[part.experiment])
        return plan_bench(load_bench_config(None, overrides), suite)
    overrides += [f"model.{key}={value}" for key, value in settings.MODEL.items()]
    config = load_config(Path(str(resources.files("etvsched") / "data/config.yaml")), overrides)
    # Table 5 fetches from two slots twice, which its reader can do nothing about.
    return plan_sequencing("run", replace(config, name="paper", warnings=()), config.algorithms)


def _manifest(plans: list[Plan]) -> Manifest:
    first = plans[0].manifest
    return Manifest(
        command="reproduce",
        name="paper",
        fingerprint=fingerprint([plan.manifest.fingerprint for plan in plans]),
        settings={"experiment": first.settings["experiment"]},
        algorithms=first.algorithms,
        runs=first.runs,
        cases=[],
    )


def _state(plan: Plan, folder: Path, output: Output) -> str:
    stored = set() if output.fresh else {record.trial for record in read_records(folder)}
    done = len(stored & plan.trials.keys())
    return f"; {done:,} of {len(plan.trials):,} trials are already there" if done else ""


class _Terse(Watcher):
    """Passes on a batch's progress and warnings, and not its notes."""

    def __init__(self, watcher: Watcher) -> None:
        self._watcher = watcher

    def warn(self, text: str) -> None:
        self._watcher.warn(text)

    @contextmanager
    def progress(self, done: int, total: int) -> Iterator[Callable[[], None]]:
        with self._watcher.progress(done, total) as advance:
            yield advance
