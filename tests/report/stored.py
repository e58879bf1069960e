"""Results as a folder would hold them, made with the plain timers alone."""

from dataclasses import replace

from etvsched.experiment.store.manifest import CaseEntry, Manifest
from etvsched.experiment.store.record import EXACT, GIVEN, Record, Trial
from etvsched.experiment.store.results import Results
from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position
from etvsched.model.proof import Proof
from etvsched.model.route import Route
from etvsched.model.timing.timer import schedule_of
from etvsched.report.assemble import build_report, file_names, render_files
from etvsched.solvers.choice import solver_for


def with_fleet(scenario, *columns):
    starts = tuple(Position(1, 1, column) for column in columns)
    return replace(scenario, fleet=Fleet(starts, clearance=11.25, overrun=22.5))


def listed_route(scenario, **chosen):
    """The table's order, through each task's first gate."""
    if scenario.fleet:
        return solver_for(scenario).complete(Route(scenario.ids, **chosen)).route
    gates = [(task.gates or [*scenario.gates_of_kind(task)])[0] for task in scenario.tasks]
    return Route(scenario.ids, gates, **chosen)


def results_of(scenario, route=None, proof: Proof | None = None, **settings):
    """Of `solve` if there is a proof, and else of `score`."""
    route = route or listed_route(scenario)
    manifest = Manifest(
        command="solve" if proof else "score",
        name="day",
        fingerprint="0",
        settings=settings,
        algorithms=[],
        runs=1,
        cases=[CaseEntry(key="case", labels={}, problem="day")],
    )
    manifest.scenarios["day"] = scenario
    record = Record(
        trial=Trial("day", EXACT if proof else GIVEN, 1),
        result=schedule_of(scenario, route).objective,
        route=route,
        proof=proof or Proof(),
    )
    return Results.of(manifest, [record])


def files_of(results, plots=False):
    files = render_files(build_report(results), results.manifest, plots, latex=False)
    assert set(files) <= set(file_names(results.manifest))
    return files
