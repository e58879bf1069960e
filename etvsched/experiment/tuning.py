"""Tunes an algorithm's settings at a fixed budget, with Optuna's tree-structured Parzen estimator.

A search scores many candidates on a few seeds. Its best were partly lucky, so a final on more
seeds picks the winner. The winner and the defaults are then judged on the seeds of `run`, which
neither stage has seen. A seeded sampler that is told the same results asks for the same
candidates, so a tuning resumes by replaying its stored trials.
"""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from etvsched.algorithms import TABLE, Tunable
from etvsched.errors import InputError
from etvsched.experiment.batches.batch import Batch, scheduling_batch
from etvsched.experiment.cases.case import Case
from etvsched.experiment.statistics.samples import mean
from etvsched.experiment.store.manifest import CandidateEntry, Label, TuningEntry
from etvsched.experiment.store.record import Record, Trial
from etvsched.inputs.config import Config
from etvsched.inputs.limits import MAX_TRIALS
from etvsched.inputs.settings.validation import check_solver
from etvsched.swarm.external.extra import require

# Runs are numbered beyond any of a batch, and so have seeds that no batch has.
_SEARCH_RUNS = range(MAX_TRIALS + 1, MAX_TRIALS + 6)
_FINAL_RUNS = range(_SEARCH_RUNS.stop, _SEARCH_RUNS.stop + 15)
_FINALISTS = 5
_ASKED_TOGETHER = 8  # fixed, so that the number of workers cannot change the candidates
_RANDOM_CANDIDATES = 16  # before the sampler has a model
_DECIMALS = 2

Values = dict[str, Label]  # by dotted key within `solver`
# Gives the records of the trials, stored or run now. The number counts them with any repeats.
RecordsOf = Callable[[Mapping[Trial, Case], int], Mapping[Trial, Record]]


@dataclass(frozen=True)
class Tuning:
    """One algorithm to tune on one configuration. Make it with `of`."""

    batch: Batch  # of the defaults, on the seeds that judge the winner
    algorithm: str
    candidates: int

    @classmethod
    def of(cls, config: Config, algorithm: str, candidates: int, time_limit: float) -> "Tuning":
        """Raises InputError if there is nothing to tune, no budget, or no Optuna."""
        tunable = [name for name, entry in TABLE.items() if entry.tunable]
        if algorithm not in tunable:
            raise InputError(
                f"--algorithm: {algorithm} has nothing to tune; name one of {', '.join(tunable)}"
            )
        if not config.solver.evaluations:
            raise InputError(
                "tune compares settings at equal work: give --evaluations N"
                + ", and --set solver.seconds=null" * bool(config.solver.seconds)
            )
        options: Any = {"tuned": algorithm, "sampler": require("optuna", "tune")}
        batch = scheduling_batch("tune", config, [algorithm], time_limit, **options)
        return cls(batch, algorithm, candidates)

    @property
    def trial_count(self) -> int:
        """The trials that `run` asks for."""
        search = (self.candidates + 1) * len(_SEARCH_RUNS)
        final = (min(self.candidates, _FINALISTS) + 1) * len(_FINAL_RUNS)
        return search + final + len(self.batch.trials) + self.batch.manifest.runs

    def run(self, records_of: RecordsOf) -> TuningEntry:
        """Search, pick the winner, and run it and the defaults on the seeds that judge them."""
        solver = self.batch.manifest.settings["solver"]
        defaults = {
            each.key: reduce(dict.__getitem__, each.key.split("."), solver)
            for each in TABLE[self.algorithm].tunable
        }
        records_of(self.batch.trials, len(self.batch.trials))
        entries = self._searched([defaults], records_of)
        entries += self._search(records_of)
        best_first = sorted(range(1, len(entries)), key=lambda n: entries[n].search_mean)
        finalists = [0, *best_first[:_FINALISTS]]
        means = self._means((entries[n].settings for n in finalists), _FINAL_RUNS, records_of)
        for number, final_mean in zip(finalists, means, strict=True):
            entries[number].final_mean = final_mean
        winner = finalists[means.index(min(means))]
        self._means([entries[winner].settings], range(1, self.batch.manifest.runs + 1), records_of)
        runs = {"search_runs": len(_SEARCH_RUNS), "final_runs": len(_FINAL_RUNS)}
        return TuningEntry(candidates=entries, winner=winner, **runs)

    def _search(self, records_of: RecordsOf) -> list[CandidateEntry]:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        seed = self.batch.cases[0].seed % 2**32
        sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=_RANDOM_CANDIDATES)
        study, entries = optuna.create_study(sampler=sampler), list[CandidateEntry]()
        while left := self.candidates - len(entries):
            asked, values = [], []
            for _ in range(min(left, _ASKED_TOGETHER)):
                asked.append(study.ask())
                values.append(
                    {t.key: _suggest(asked[-1], t) for t in TABLE[self.algorithm].tunable}
                )
            for question, entry in zip(asked, self._searched(values, records_of), strict=True):
                study.tell(question, entry.search_mean)
                entries.append(entry)
        return entries

    def _searched(self, candidates: list[Values], records_of: RecordsOf) -> list[CandidateEntry]:
        means = self._means(candidates, _SEARCH_RUNS, records_of)
        return [
            CandidateEntry(settings=values, case=self._case(values).key, search_mean=search_mean)
            for values, search_mean in zip(candidates, means, strict=True)
        ]

    def _means(
        self, candidates: Iterable[Values], runs: range, records_of: RecordsOf
    ) -> list[float]:
        """Each candidate's mean result. All get the same seeds, so only their settings differ."""
        cases = list(map(self._case, candidates))
        trials = [{Trial(case.key, self.algorithm, run): case for run in runs} for case in cases]
        distinct = {trial: case for own in trials for trial, case in own.items()}
        records = records_of(distinct, len(cases) * len(runs))
        return [mean([records[trial].result for trial in own]) for own in trials]

    def _case(self, values: Values) -> Case:
        solver = deepcopy(self.batch.manifest.settings["solver"])
        for key, value in values.items():
            *sections, name = key.split(".")
            reduce(dict.__getitem__, sections, solver)[name] = value
        labels = {f"solver.{key}": value for key, value in values.items()}
        return replace(self.batch.cases[0], solver=check_solver(solver), labels=labels)


def _suggest(question: Any, setting: Tunable) -> Label:
    key, low, high = setting
    if isinstance(low, bool):
        return bool(question.suggest_categorical(key, [False, True]))
    if isinstance(low, int):
        return int(question.suggest_int(key, low, high, log=True))
    return round(float(question.suggest_float(key, low, high)), _DECIMALS)
