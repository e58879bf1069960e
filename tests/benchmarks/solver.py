"""`solve` beside general solvers, on large days, and on the public instances."""

import json
import os
import tempfile
from pathlib import Path

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.sat.python import cp_model

from etvsched.inputs.instances.formats import read_instance
from etvsched.report.contents.schedules import task_rows
from etvsched.report.formats.csv_file import to_csv
from etvsched.report.table import Table
from etvsched.solvers.sequencing.costs.arcs import fold
from etvsched.solvers.sequencing.solve import solve
from etvsched.solvers.stopping import Stopping
from tests.benchmarks.measure import command, show, timed
from tests.support import XINZHENG_CONFIG, random_day, read_csv, to_problem

CAP = 60  # seconds for each peer
SAME_COST = 0.01  # s; the peers work in whole microseconds
MICRO = 1e6


def plain_circuit(matrix, target):
    model = cp_model.CpModel()
    nodes = range(len(matrix))
    arcs = [(a, b, model.new_bool_var("")) for a in nodes for b in nodes if a != b]
    model.add_circuit(arcs)
    weights = [matrix[a][b] for a, b, _ in arcs]
    model.minimize(cp_model.LinearExpr.weighted_sum([arc[2] for arc in arcs], weights))

    class StopAtTarget(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            if self.objective_value <= target:
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = CAP
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    found = solver.solve(model, StopAtTarget()) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if found else np.inf


def routing(matrix, target):
    manager = pywrapcp.RoutingIndexManager(len(matrix), 1, len(matrix) - 1)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
    costs = [np.inf]

    def stop_at_target():
        costs.append(model.CostVar().Value())
        if costs[-1] <= target:
            model.solver().FinishCurrentSearch()

    model.AddAtSolutionCallback(stop_at_target)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.local_search_metaheuristic = guided
    parameters.time_limit.seconds = CAP
    model.SolveWithParameters(parameters)
    return min(costs)


def against_peers():
    days = [to_problem(random_day(600, seed, slot_order="ignore")) for seed in range(1, 22)]
    solutions = [solve(problem, Stopping(CAP)) for problem in days]
    by_time = np.argsort([solution.seconds for solution in solutions])
    rows = []
    for name, day in ("median", by_time[len(days) // 2]), ("slowest", by_time[-1]):
        ours, (kind, cost) = solutions[day], fold(days[day])
        matrix = (cost[np.ix_(kind, kind)] * MICRO).round().astype(int).tolist()
        rows.append({"our_day": name, "solver": "etvsched", "seconds": ours.seconds})
        for peer, run in ("CP-SAT circuit", plain_circuit), ("OR-Tools routing", routing):
            seconds, reached = timed(run, matrix, (ours.objective + SAME_COST) * MICRO)
            excess = reached / MICRO - ours.objective
            ratio = f"{'> ' * (excess > SAME_COST)}{seconds / ours.seconds:,.0f}"
            row = {"our_day": name, "solver": peer, "seconds": seconds, "ratio": ratio}
            rows.append(row | {"above_ours_percent": 100 * excess / ours.objective})
    proven = sum(solution.proof.optimal for solution in solutions)
    note = f"We prove {proven} of {len(days)} random days. Each peer has one core and {CAP} s."
    show("600 tasks: the time to reach our cost; the target is 100", rows, {}, note)


def large_days(folder):
    rows, table = [], Path(folder, "day.csv")
    command("solve", XINZHENG_CONFIG)  # compiles
    for size in 3000, 10_000:
        table.write_bytes(to_csv(Table.of("", task_rows(random_day(size, 1).tasks))))
        for order in "ignore", "listed":
            seconds, memory, printed = command(
                *("solve", XINZHENG_CONFIG, "--tasks", table, "--json"),
                *("--set", f"model.slot_order={order}"),
            )
            answer = json.loads(printed)
            row = {name: answer[name] for name in ("status", "gap_percent", "solve_seconds")}
            rows.append(
                {"tasks": size, "slot_order": order, **row, "command": seconds, "MB": memory}
            )
    show("Large days at the default time limit", rows, {"command": ".1f", "MB": ".0f"})


def instances(folder):
    rows = []
    for row in read_csv(folder / "optima.csv"):
        found = solve(read_instance(folder / row["file"]).problem, Stopping(25))
        rows.append(row | {"found": found.objective, "bound": found.proof.lower_bound})
        rows[-1] |= {"proven": found.proof.optimal, "seconds": found.seconds}
    show("Public instances, --time-limit 25", rows, {"found": "g", "bound": "g", "seconds": ".2f"})


def main():
    against_peers()
    with tempfile.TemporaryDirectory() as folder:
        large_days(folder)
    if public := os.environ.get("ETVSCHED_INSTANCES"):
        instances(Path(public))
