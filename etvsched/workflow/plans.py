"""Gives the runs of the policy `plan` their plan, which is made once and stored."""

from collections.abc import Generator
from dataclasses import replace

from etvsched.experiment.batches.simulation import SimulationBatch
from etvsched.experiment.cases.case import Case
from etvsched.experiment.running.executor import RunTrials, Trials
from etvsched.experiment.store.folder import ResultFolder
from etvsched.experiment.store.record import EXACT, PLAN, Record, Trial, plan_of


def run_with_plans(
    batch: SimulationBatch, folder: ResultFolder, run: RunTrials, missing: Trials
) -> Generator[Record, None, None]:
    """As `run`, with the runs of `plan` last. The caller stores each record before the next."""
    if others := {trial: case for trial, case in missing.items() if trial.algorithm != PLAN}:
        yield from run(others)
    if followers := {trial: case for trial, case in missing.items() if trial.algorithm == PLAN}:
        planned = _with_plans(batch, folder, set(followers.values()))
        yield from run({trial: planned[case] for trial, case in followers.items()})


def _with_plans(batch: SimulationBatch, folder: ResultFolder, cases: set[Case]) -> dict[Case, Case]:
    """A plan has its own record, since that of `solve` gives way to one that had more time."""
    stored, problems = folder.results().records, {case.problem_key for case in cases}
    for records in folder.restore({*map(plan_of, problems)} - stored.keys()).values():
        stored |= {record.trial: record for record in records}
    for problem in sorted(problems):
        if (trial := plan_of(problem)) not in stored:
            source = batch.given.get(problem) or stored[Trial(problem, EXACT, 1)]
            stored[trial] = replace(source, trial=trial)
            folder.append(stored[trial])
    return {case: replace(case, plan=stored[plan_of(case.problem_key)].route) for case in cases}
