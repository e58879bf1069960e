"""The report of `simulate`: each policy beside the hindsight result."""

from functools import partial

from etvsched.experiment.statistics.samples import gap_percent
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.record import EXACT, Record
from etvsched.experiment.store.results import Results
from etvsched.model.schedule import Schedule
from etvsched.report.contents.schedules import schedule_file_names, schedule_files
from etvsched.report.contents.wording import bound_name, cycle_caveats
from etvsched.report.document import Plot, Replay, Report
from etvsched.report.figures.schedule.timeline import draw_timeline
from etvsched.report.schedule import outcome
from etvsched.report.schedule.gate_waits import total_time_lost
from etvsched.report.table import Row, Table

HINDSIGHT = "hindsight"

_FORMATS = {
    **dict.fromkeys(("total_time", "total_lateness", "objective"), ".1f"),
    **dict.fromkeys(("mean_wait", "longest_wait", "least_slack", "waiting_for_gates"), ".1f"),
    **dict.fromkeys(("mean_decision_seconds", "slowest_decision_seconds"), ".4f"),
}
_NOTE = (
    "A task waits from its release until its loading starts. Decision times are the computer's. "
    "Hindsight is the exact solver, which knows every task from the start."
)


def files(manifest: Manifest) -> list[str]:
    suffixes = map(suffix_of, (*manifest.algorithms, HINDSIGHT))
    schedules = [name for suffix in suffixes for name in schedule_file_names(manifest, suffix)]
    return ["summary.csv", "timeline.png", *schedules]


def suffix_of(policy: str) -> str:
    """A policy's part of a file name. Windows allows no colon, and module:function has one."""
    return "_" + policy.replace(":", "-")


def build(results: Results) -> Report | None:
    case = results.manifest.cases[0]
    policies = {policy: runs[0] for policy, runs in results.by_algorithm(case).items()}
    if not policies:
        return None
    exact, scenario = results.exact(case), results.manifest.scenarios[case.problem]
    records = {**policies, HINDSIGHT: exact} if exact else policies
    schedules = {name: results.schedule(case, record) for name, record in records.items()}
    rows = {
        name: _summary_row(name, records[name], schedules[name], exact)
        | total_time_lost(scenario, schedules[name])
        for name in records
    }

    report = Report(f"{results.manifest.name}: dispatch policies", caveats=cycle_caveats(results))
    summary = Table.of("Policies (s)", rows.values())
    shown = (name for name in summary.columns if any(r[name] is not None for r in rows.values()))
    report.tables.append(summary.select(shown).styled(_FORMATS, _NOTE))
    report.csv_files["summary"] = summary
    report.data["summary"] = summary.rows
    for name, record in records.items():
        report.csv_files |= schedule_files(results, case, record, suffix_of(name))

    best = min(policies, key=lambda name: (rows[name]["objective"], rows[name]["mean_wait"]))
    best_first = {best: schedules[best], **schedules}
    report.replays += [Replay(name, scenario, schedule) for name, schedule in best_first.items()]
    overloads = exact.proof.overloads if exact else ()
    draw = partial(draw_timeline, scenario=scenario, schedules=schedules, overloads=overloads)
    caption = "When each ETV carries a load under each policy, and how many released tasks wait."
    report.plots.append(Plot("timeline", caption, draw))

    lowest = rows[best]["objective"]
    report.findings += [
        f"{best} has the lowest objective of the policies, {lowest:.1f} s. Under it:",
        *outcome.outcome(scenario, schedules[best]),
    ]
    if exact:
        report.gaps = {policy: rows[policy]["gap_percent"] for policy in policies}
        report.findings += outcome.overload(scenario, exact.proof)
        if exact.proof.least_tardiness:
            report.findings.append(outcome.unavoidable(schedules[best], exact.proof))
        _add_hindsight(report, exact, rows[best])
    if missing := [name for name in results.manifest.algorithms if name not in policies]:
        report.caveats.append(f"These policies have not finished: {', '.join(missing)}.")
    return report


def _summary_row(name: str, record: Record, schedule: Schedule, exact: Record | None) -> Row:
    decides = record.algorithm != EXACT
    return {
        "policy": name,
        "total_time": schedule.makespan,
        "total_lateness": schedule.total_tardiness,
        "late_tasks": len(schedule.late_tasks),
        "mean_wait": schedule.mean_wait,
        "objective": schedule.objective,
        "gap_percent": exact and gap_percent(schedule.objective, exact.proof.lower_bound),
        "mean_decision_seconds": record.seconds / len(schedule.steps) if decides else None,
        "slowest_decision_seconds": record.slowest_decision if decides else None,
        "longest_wait": max(step.wait for step in schedule.steps),
        "least_slack": schedule.least_slack,
    }


def _add_hindsight(report: Report, exact: Record, best: Row) -> None:
    status = "optimal" if exact.proof.optimal else "feasible"
    report.data |= {"lower_bound": exact.proof.lower_bound, "hindsight_status": status}
    report.findings.append(
        f"With hindsight, solve reaches {exact.result:.1f} s. Gaps are to its "
        f"{bound_name(exact)} of {exact.proof.lower_bound:.1f} s."
    )
    if gap_percent(exact.result, best["objective"]) > 0:
        report.caveats.append(
            f"{best['policy']} beat the hindsight result, which is not proven optimal. "
            "A longer --time-limit may improve that."
        )
