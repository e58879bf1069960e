"""The keys of a configuration: values, defaults, units and ranges."""

import pytest

from etvsched.inputs.config import load_bench_config, load_terminal
from etvsched.model.layout import Position, Terminal
from etvsched.model.scenario import Rules
from etvsched.model.vehicle import Axis, Vehicle
from tests.inputs.samples import CONFIG, assert_lines, load, refusal, save


def test_the_terminal_and_the_vehicle():
    scenario = load().subject
    entrances = {"R1": Position(1, 1, 5), "R2": Position(2, 1, 15)}
    exits = {"C1": Position(1, 1, 8), "C2": Position(1, 1, 18)}
    assert scenario.terminal == Terminal(2, 8, 60, 3.75, 2.5, entrances, exits)
    assert scenario.vehicle == Vehicle(Axis(2, 0.5), Axis(0.25, 0.9), 12.5, Position(1, 1, 1))


@pytest.mark.parametrize("headings", ["", "model:\nsolver:\nexperiment:\ntable:\n"])
def test_the_defaults(headings):
    config = load(config=CONFIG + headings)
    assert config.subject.rules == Rules("physical", "optimal", "listed", 100, None)
    assert config.settings["experiment"] == {"runs": 20, "seed": 1, "sweep": {}}
    assert config.settings["solver"] == {
        "algorithms": ["pso", "abc", "fdabc", "pfdabc", "rmdabc"],
        "swarm_size": 200,
        "iterations": 1500,
        "evaluations": None,
        "seconds": None,
        "limit": 100,
        "accept_ties": False,
        "rules": "standard",
        "pso": {"inertia": 0.6, "cognitive": 1.8, "social": 1.8},
    }


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("etv.vertical.speed", "90 m/min", 1.5),
        ("etv.vertical.speed", "90m/min", 1.5),
        ("etv.vertical.speed", "3.6 km/h", 1),
        ("etv.vertical.speed", "100 ft/min", 0.508),
        ("etv.vertical.speed", "1,5 metres / second", 1.5),
        ("etv.vertical.speed", "1/4", 0.25),
        ("etv.vertical.acceleration", "0.3 m/s²", 0.3),
        ("etv.vertical.acceleration", "300 mm/s^2", 0.3),
        ("etv.handling_time", "0.25 min", 15),
        ("etv.handling_time", "0", 0),
        ("terminal.slot_width", "375 cm", 3.75),
        ("etv.start", "[2, 3, 4]", "2-3-4"),
        ("etv.start", "{row: 2, layer: 3, column: 4}", "2-3-4"),
        ("model.cycle", "Published", "published"),
        ("solver.algorithms", "PfdABC, abc, abc", ["pfdabc", "abc"]),
        ("solver.iterations", "1_500", 1500),
    ],
)
def test_a_value_is_resolved_to_si_units(key, text, value):
    found = load(f"{key}={text}").settings
    for name in key.split("."):
        found = found[name]
    assert found == value


@pytest.mark.parametrize("speed", ["0", "-2", ".nan", "nan", ".inf", "1e999", "1/0", "fast"])
def test_a_speed_is_positive_and_finite(speed):
    assert_lines(
        refusal(load, config=CONFIG.replace("120 m/min", speed)),
        (f"config.yaml, line 10: etv.horizontal.speed: '{speed}' is not a speed from 0.001",),
    )


@pytest.mark.parametrize(
    ("setting", "phrase"),
    [
        ("etv.vertical.speed=2 m", "takes m/s, m/min"),
        ("etv.vertical=2", "must be a mapping with the keys speed, acceleration"),
        ("etv.start=3-1-1", "3-1-1 is outside the rack"),
        ("terminal.exits.C3=1-1-61", "1-1-61 is outside the rack"),
        ("terminal.exits.R1=1-1-9", "an entrance at 1-1-5 and an exit at 1-1-9"),
        ("terminal.exits.A|B=1-1-9", "holds a bar"),
        ("terminal.rows=2.5", "'2.5' is not a whole number"),
        ("terminal.rows=[2]", "one value belongs here"),
        ("model.gates=neerest", "did you mean 'nearest'"),
        ("model.start_time=600", "neither a time of day"),
        ("solver.algorithms=[]", "is not one of pso, abc"),
        ("solver.accept_ties=maybe", "is not true or false"),
        ("solver.swarm_size=3", "from 4 to"),
        ("experiment.seed=-1", "from 0 to"),
    ],
)
def test_a_faulty_value(setting, phrase):
    assert_lines(refusal(load, setting), (setting.split(".")[0], phrase))


@pytest.mark.parametrize(
    ("addition", "phrase"),
    [
        ("solver: {iteratons: 5}", "did you mean 'iterations'"),
        ("solver: {pso: {intertia: 1}}", "did you mean 'inertia'"),
        ("modle: {}", "did you mean 'model'"),
        ("solver: {runs: 5}", "did you mean experiment.runs"),
        ("solver.limit: 5", "nest it: solver: {limit: ...}"),
        ("model: {lateness_weight: 1,5}", "a decimal comma begins a new key"),
    ],
)
def test_an_unknown_key_gets_a_suggestion(addition, phrase):
    assert_lines(refusal(load, config=CONFIG + addition), ("config.yaml, line 15", phrase))


def test_missing_keys():
    assert_lines(
        refusal(load, config=""),
        ("terminal is missing",),
        ("etv is missing",),
        ("tasks is missing",),
    )
    message = refusal(load, config=CONFIG.replace("  start: 1-1-1\n", ""))
    assert message == "config.yaml, line 9: etv.start is missing"


def test_the_terminal_can_be_read_before_its_table_exists():
    scenario = load_terminal(save("config.yaml", CONFIG))
    assert (scenario.tasks, scenario.terminal.columns) == ((), 60)


def test_the_function_benchmark_reads_only_solver_and_experiment():
    assert load_bench_config(None).algorithms == ("abc", "fdabc", "pfdabc", "rmdabc")
    path = save("config.yaml", CONFIG + "experiment: {runs: 3}")
    assert load_bench_config(path).runs == 3
    assert "has no effect" in refusal(load_bench_config, path, ["model.cycle=published"])
