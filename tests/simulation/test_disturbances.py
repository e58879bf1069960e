import math
import random
from dataclasses import replace
from itertools import islice
from statistics import fmean

import numpy as np
import pytest
from scipy import stats

from etvsched.experiment.statistics.intervals import estimate
from etvsched.model.checking.checker import faults
from etvsched.model.disturbances import Actuals, Breakdowns, Disturbances
from etvsched.model.fleet import Fleet
from etvsched.model.layout import Position, Terminal
from etvsched.model.outages import EtvOutage, GateOutage, Outages
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.task import Task
from etvsched.model.timing.timer import schedule_of
from etvsched.model.vehicle import Axis, Vehicle
from etvsched.simulation.draws import Draws
from etvsched.simulation.policies import lone_etv
from etvsched.simulation.policies.choice import PolicyChoice
from etvsched.simulation.policies.priority_rules import PriorityPolicy
from etvsched.simulation.simulate import simulate
from etvsched.solvers.choice import solver_for
from tests.rules.samples import ruled_day, with_all_rules
from tests.solvers.fleet.samples import random_fleet
from tests.solvers.slots.racks import tight_rack, with_fleet
from tests.support import random_scenario

ALL = Disturbances(0.5, 60.0, Breakdowns(300.0, 80.0))
SEEDS = 12
POLICIES = "fifo", "nearest", "replan", "plan"


def day(kind, seed, etvs, size=10):
    if kind == "rules":
        return ruled_day(seed, size, etvs)
    if kind.startswith("stock"):
        plain = with_fleet(tight_rack(seed, size, timed=True), etvs)
        return with_all_rules(plain, seed) if kind == "stock and rules" else plain
    return random_fleet(seed, size, etvs, True) if etvs > 1 else random_scenario(seed, size, True)


def play(scenario, name, draws=None, notice=0.0):
    solver = solver_for(scenario)
    plan = simulate(solver, PolicyChoice("due"), 0.0).schedule.route if name == "plan" else None
    return simulate(solver, PolicyChoice(name, plan=plan), notice, draws)


def on_a_line(*tasks, handling=10.0):
    """A column is a second's drive. The gate is at column 1, and so is the ETV."""
    gate, axis = Position(1, 1, 1), Axis(1.0, 1e12)
    terminal = Terminal(1, 1, 50, 1.0, 1.0, {"G": gate}, {"G": gate})
    return Scenario(
        terminal, Vehicle(axis, axis, handling, gate), tasks, Rules(slot_order="ignore")
    )


def store(name, column, release):
    return Task(name, "inbound", Position(1, 1, column), release=release)


class Given(Draws):
    """Draws that a test has chosen."""

    def __init__(self, actuals, breakdowns=None):
        super().__init__(ALL)
        vars(self).update(actuals=actuals, breakdowns=breakdowns or {})

    def of_tasks(self, scenario):
        return self.actuals

    def of_etv(self, etv):
        return iter(self.breakdowns.get(etv, ()))


def times(run):
    steps = run.schedule.steps
    return [(s.task.id, *np.round([s.load_start, s.unload_start, s.finish], 6)) for s in steps]


def test_a_disturbed_run_worked_by_hand():
    scenario = on_a_line(store("a", 6, 0.0), store("b", 11, 5.0))
    draws = Given(Actuals([20.0, 5.0], [(4.0, 8.0), (12.0, 3.0)]), {1: [(10.0, 100.0)]})
    # b comes first. The ETV fails at 10 s with b on board, and stands from 30 s to 130 s.
    fifo = play(scenario, "fifo", draws)
    assert times(fifo) == [("b", 5, 27, 30), ("a", 140, 149, 157)]
    assert [step.wait for step in fifo.schedule.steps] == pytest.approx([0, 120])
    # The plan has a first, so the ETV waits for it at the gate.
    assert times(play(scenario, "plan", draws)) == [("a", 20, 29, 37), ("b", 142, 164, 167)]


def test_a_late_store_is_expected_until_it_fails_to_come():
    scenario = on_a_line(store("x", 6, 0.0), store("a", 6, 10.0), store("b", 6, 40.0))
    # At 25 s, a is overdue: the ETV goes for b, which is announced.
    run = play(scenario, "fifo", Given(Actuals([0.0, 35.0, 40.0])), notice=100)
    assert [step[:2] for step in times(run)] == [("x", 0), ("b", 40), ("a", 70)]
    # Here it is not overdue yet: the ETV goes for it, and has to wait.
    scenario = on_a_line(store("x", 6, 0.0), store("a", 6, 26.0), store("b", 6, 40.0))
    run = play(scenario, "fifo", Given(Actuals([0.0, 500.0, 40.0])), notice=100)
    assert [step[:2] for step in times(run)] == [("x", 0), ("a", 500), ("b", 530)]


@pytest.mark.parametrize("kind", ["plain", "rules", "stock", "stock and rules"])
@pytest.mark.parametrize("etvs", [1, 2, 3])
def test_every_run_keeps_the_rules_of_the_day_as_it_turned_out(kind, etvs):
    for seed in range(SEEDS):
        scenario, name = day(kind, seed, etvs), POLICIES[seed % 4]
        run = play(scenario, name, Draws(ALL, seed), notice=50.0 * (seed % 3))
        turned_out = run.actuals.turned_out(scenario)
        assert not list(faults(turned_out, run.schedule)), seed
        again = schedule_of(turned_out, run.schedule.route)
        assert times(run._replace(schedule=again)) == times(run), seed


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.parametrize("stock", [False, True])
def test_a_task_that_misses_an_etv_or_a_gate_for_good_takes_another(name, stock):
    for seed in range(SEEDS // 2):
        free = day("stock" if stock else "plain", seed, 2)
        gates = {**free.terminal.exits, "spare": next(iter(free.terminal.exits.values()))}
        free = replace(
            free,
            terminal=replace(free.terminal, exits=gates),
            tasks=tuple(replace(task, etvs=(), gates=()) for task in free.tasks),
            fleet=replace(free.fleet, overrun=3 * free.fleet.clearance),
        )
        # Both stop just after the plan's last use of them.
        plan = play(free, "due").schedule
        end = Position(
            1, 1, free.terminal.columns + math.ceil(free.fleet.clearance / free.terminal.slot_width)
        )
        closed = GateOutage(next(iter(gates)), plan.makespan)
        scenario = replace(free, outages=Outages((closed,), (EtvOutage(2, plan.makespan, at=end),)))
        solver = solver_for(scenario)
        choice = PolicyChoice(name, plan=plan.route if name == "plan" else None)
        run = simulate(solver, choice, 0.0, Draws(ALL, seed))
        assert not list(faults(run.actuals.turned_out(scenario), run.schedule)), seed


def test_an_etv_that_is_parked_in_the_overrun_leaves_the_last_column_free():
    line = on_a_line(store("a", 50, 200.0))
    fleet = Fleet((Position(1, 1, 1), Position(1, 1, 45)), clearance=5.0, overrun=5.0)
    outages = Outages(etvs=(EtvOutage(2, 100.0, at=Position(1, 1, 55)),))
    assert times(play(replace(line, fleet=fleet, outages=outages), "fifo")) == [
        ("a", 200, 259, 269)
    ]


def test_the_checker_sees_work_during_a_breakdown():
    scenario = on_a_line(store("a", 6, 0.0), store("b", 11, 5.0))
    broken = play(scenario, "fifo", Given(Actuals(), {1: [(10.0, 100.0)]})).scenario
    assert "task 'b' is under way during" in next(faults(broken, play(scenario, "fifo").schedule))


def with_other_future(scenario, draws, run, now):
    """The same run up to `now`. All that has not happened by then happens later."""
    actuals, steps = draws.of_tasks(scenario), {step.task.id: step for step in run.schedule.steps}
    releases = [
        time + 77.0 if task.direction == "inbound" and time > now else time
        for task, time in zip(scenario.tasks, actuals.releases, strict=True)
    ]
    handling_times = [
        (
            first + 31.0 * (steps[name].load_end > now + 1e-9),
            second + 43.0 * (steps[name].finish > now + 1e-9),
        )
        for name, (first, second) in zip(scenario.ids, actuals.handling_times, strict=True)
    ]
    breakdowns = {}
    for etv in range(1, len(scenario.starts) + 1):
        ends = [each.end for each in run.actuals.breakdowns if each.etv == etv] + [math.inf] * 99
        pairs = zip(islice(draws.of_etv(etv), 99), [0.0, *ends], ends, strict=False)
        breakdowns[etv] = [
            (up + 55.0 * (since + up > now), repair + 66.0 * (end > now))
            for (up, repair), since, end in pairs
        ]
    return Given(Actuals(releases, handling_times), breakdowns)


@pytest.mark.parametrize("kind", ["plain", "rules", "stock"])
@pytest.mark.parametrize("etvs", [1, 2, 3])
@pytest.mark.parametrize("notice", [0.0, 120.0])
def test_a_policy_learns_of_a_disturbance_when_it_happens(kind, etvs, notice, monkeypatch):
    seen, decide = [], PriorityPolicy.__call__

    def spy(policy, backlog, idle):
        arrays = backlog.problem
        view = list(backlog.jobs), list(idle), arrays.release.tolist(), arrays.modes.tolist()
        seen.append((backlog.state, *view))
        return decide(policy, backlog, idle)

    monkeypatch.setattr(PriorityPolicy, "__call__", spy)
    monkeypatch.setattr(lone_etv, "_MOST_JOBS", 0)
    compared = 0
    for seed in range(SEEDS // 2):
        # Outages are left out: a run that would break one is begun anew.
        scenario, draws = replace(day(kind, seed, etvs), outages=Outages()), Draws(ALL, seed)
        seen.clear()
        run, first = play(scenario, "fifo", draws, notice), list(seen)
        now = first[len(first) // 2][0].time
        seen.clear()
        other = play(scenario, "fifo", with_other_future(scenario, draws, run, now), notice)
        past = [view for view in first if view[0].time <= now]
        assert [view for view in seen if view[0].time <= now] == past, seed
        assert times(other) != times(run)
        compared += len(past)
    assert compared > 10


@pytest.mark.parametrize("name", POLICIES)
def test_with_all_disturbances_0_every_run_is_the_plain_one(name):
    for seed in range(6):
        scenario = day("rules", seed, 1 + seed % 2)
        run = play(scenario, name, Draws(Disturbances(0.0, 0.0), seed, run=seed + 1))
        assert run.schedule == play(scenario, name).schedule
        assert run.scenario is scenario


@pytest.mark.parametrize("kind", ["plain", "stock and rules"])
@pytest.mark.parametrize("etvs", [1, 2])
def test_plan_keeps_each_etvs_tasks_order_gates_and_slots(kind, etvs):
    def decisions(schedule):
        steps = sorted(schedule.steps, key=lambda step: step.etv)
        return [(step.etv, step.task.id, step.gate, step.task.slot) for step in steps]

    for seed in range(8):
        scenario = day(kind, seed, etvs)
        run = play(scenario, "plan", Draws(ALL, seed))
        assert decisions(run.schedule) == decisions(play(scenario, "due").schedule), seed


@pytest.mark.parametrize("name", ["fifo", "nearest", "due"])
def test_short_backlogs_are_decided_as_long_ones_are(name, monkeypatch):
    days = [day(kind, seed, 1) for seed in range(2 * SEEDS) for kind in ("plain", "rules")]
    quick = [play(each, name, Draws(ALL), 40.0).schedule for each in days]
    monkeypatch.setattr(lone_etv, "_MOST_JOBS", 0)
    monkeypatch.setattr(lone_etv, "_MOST_TIMED", 0)
    assert [play(each, name, Draws(ALL), 40.0).schedule for each in days] == quick


def test_the_draws_follow_their_distributions():
    tasks = [store(str(n), 5, 100.0) for n in range(4000)]
    fetch = Task("out", "outbound", Position(1, 1, 5), release=7.0, handling_time=0.0)
    draws = Draws(ALL, seed=3)
    actuals = draws.of_tasks(on_a_line(*tasks, fetch))
    assert (actuals.releases[-1], actuals.handling_times[-1]) == (7.0, (0.0, 0.0))
    loadings, unloadings = np.array(actuals.handling_times[:-1]).T / 10
    delays = np.array(actuals.releases[:-1]) - 100
    ups, repairs = np.array(list(islice(draws.of_etv(1), 4000))).T
    lognormal = stats.lognorm(math.sqrt(math.log(1.25)), scale=1 / math.sqrt(1.25))
    assert (lognormal.mean(), lognormal.std()) == pytest.approx((1, 0.5))
    exponentials = [stats.expon(scale=mean) for mean in (60, 300, 80)]
    samples = loadings, unloadings, delays, ups, repairs
    for sample, law in zip(samples, [lognormal, lognormal, *exponentials], strict=True):
        assert stats.kstest(sample, law.cdf).pvalue > 0.001
    assert np.abs(np.corrcoef(samples) - np.eye(5)).max() < 0.06


def test_a_draw_belongs_to_its_run_and_its_task():
    a, b = store("a", 5, 0.0), store("b", 5, 0.0)
    both, alone = (Draws(ALL).of_tasks(on_a_line(*tasks)) for tasks in ((a, b), (b,)))
    assert (both.releases[1:], both.handling_times[1:]) == (alone.releases, alone.handling_times)
    longer = Draws(replace(ALL, arrival_delay=120.0)).of_tasks(on_a_line(a, b))
    assert longer.releases == pytest.approx([2 * delay for delay in both.releases])
    assert Draws(ALL, run=2).of_tasks(on_a_line(a, b)) != both
    assert next(Draws(ALL).of_etv(1)) != next(Draws(ALL).of_etv(2))


def test_the_mean_wait_agrees_with_pollaczek_and_khinchine():
    """The drive is so fast that a service is just two independent lognormal handling times."""
    handling, variation, rate, waits = 10.0, 0.8, 1 / 40, []
    for run in range(1, 13):
        rng = random.Random(run)
        releases = np.cumsum([rng.expovariate(rate) for _ in range(1500)]).tolist()
        queue = on_a_line(*(store(str(n), 2, time) for n, time in enumerate(releases)))
        queue = replace(queue, vehicle=replace(queue.vehicle, horizontal=Axis(1e9, 1e18)))
        steps = play(queue, "fifo", Draws(Disturbances(variation), run=run)).schedule.steps
        waits.append(fmean(step.wait for step in steps[50:]))  # past the empty start
    service, variance = 2 * handling, 2 * (variation * handling) ** 2
    expected = rate * (variance + service**2) / (2 * (1 - rate * service))
    _, low, high, _ = estimate(waits)
    assert low < expected < high
    assert high - low < 0.2 * expected  # without the variance it would be 24% less
