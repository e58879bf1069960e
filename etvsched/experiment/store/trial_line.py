"""A line of trials.jsonl. The keys here are the format, whatever `Record` calls its fields."""

import json
from typing import Any

import numpy as np

from etvsched.experiment.store.record import Record, RunSummary, Search, Trial
from etvsched.model.disturbances import Actuals
from etvsched.model.fleet import Motion
from etvsched.model.layout import Position
from etvsched.model.outages import Parking
from etvsched.model.proof import Overload, Proof
from etvsched.model.route import Route


def to_line(record: Record) -> bytes:
    route, search, proof, actuals = record.route, record.search, record.proof, record.actuals
    always = {
        "case": record.trial.case,
        "algorithm": record.algorithm,
        "run": record.run,
        "result": record.result,
        "seconds": record.seconds,
        "seed": record.seed,
        "route": route.ids,
        "gates": route.gates,
        "evaluations": search.evaluations,
        "convergence_iteration": search.convergence_iteration,
        "curve": search.curve.tolist(),  # [iteration, evaluations, cost]
        "x": search.x.tolist(),
        "lower_bound": proof.lower_bound,
        "optimal": proof.optimal,
        "time_limit": proof.time_limit,
        "departures": route.departures,
        "slowest_decision": record.slowest_decision,
    }
    where_they_apply = {
        "slots": route.slots,  # [row, layer, column]
        "etvs": route.etvs,
        "load_starts": route.load_starts,
        "unload_starts": route.unload_starts,
        "motions": route.motions,  # [etv, depart, arrive, from_x, to_x]
        "parkings": route.parkings,  # [etv, [row, layer, column], begin, end]
        "begun": route.begun,
        "summary": record.summary,  # [total_time, total_lateness, mean_wait, late ids]
        "true_releases": actuals.releases,  # these two are in the order of the scenario's tasks
        "handling_times": actuals.handling_times,  # [loading, unloading]
        "breakdowns": actuals.breakdowns,  # as parkings
        "outage_begins": actuals.outage_begins,
        "outside": search.outside,
        "least_lateness": proof.least_tardiness,
        "overloads": proof.overloads,  # [begin, end, work]
    }
    line = always | {key: value for key, value in where_they_apply.items() if value}
    if route.now is not None:
        line["now"] = route.now
    return json.dumps(line, separators=(",", ":")).encode() + b"\n"


def from_line(line: bytes) -> Record:
    """Raises ValueError for a damaged line."""
    try:
        return _record(json.loads(line))
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError("not a trial record") from error


def _record(line: dict[str, Any]) -> Record:
    return Record(
        trial=Trial(line["case"], line["algorithm"], line["run"]),
        seed=line["seed"],
        result=float(line["result"]),
        seconds=line["seconds"],
        slowest_decision=line["slowest_decision"],
        route=Route(
            ids=line["route"],
            gates=line["gates"],
            departures=line["departures"],
            slots=[Position(*slot) for slot in line.get("slots", ())],
            etvs=line.get("etvs", ()),
            load_starts=line.get("load_starts", ()),
            unload_starts=line.get("unload_starts", ()),
            motions=[Motion(*motion) for motion in line.get("motions", ())],
            parkings=_parkings(line.get("parkings", ())),
            now=line.get("now"),
            begun=line.get("begun", ()),
        ),
        summary=RunSummary(*line["summary"]) if "summary" in line else None,
        actuals=Actuals(
            releases=line.get("true_releases", ()),
            handling_times=line.get("handling_times", ()),
            breakdowns=_parkings(line.get("breakdowns", ())) or (),
            outage_begins=line.get("outage_begins", ()),
        ),
        search=Search(
            evaluations=line["evaluations"],
            convergence_iteration=line["convergence_iteration"],
            curve=np.array(line["curve"], float).reshape(-1, 3),
            x=np.array(line["x"], float),
            outside=line.get("outside", 0),
        ),
        proof=Proof(
            lower_bound=line["lower_bound"],
            optimal=line["optimal"],
            time_limit=line["time_limit"],
            least_tardiness=line.get("least_lateness", 0.0),
            overloads=[Overload(*overload) for overload in line.get("overloads", ())],
        ),
    )


def _parkings(stored: Any) -> list[Parking]:
    return [Parking(etv, Position(*at), *times) for etv, at, *times in stored]
