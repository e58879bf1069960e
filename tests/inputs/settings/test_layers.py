"""`extends`, `--set`, `--tasks`, and where paths begin."""

from pathlib import Path

import pytest

from etvsched.inputs.config import load_config
from tests.inputs.samples import CONFIG, TABLE, TASKS, assert_lines, load, refusal, save


def extending(text, *overrides, base=CONFIG):
    save("site/base.yaml", base)
    save("site/tasks.csv", TABLE)
    return load_config(save("days/day.yaml", f"extends: ../site/base.yaml\n{text}"), overrides)


def test_a_file_changes_only_what_it_names_and_the_command_line_comes_last():
    config = extending(
        "etv: {vertical: {speed: 3}, handling_time: 5}\nterminal:\n", "etv.handling_time=7"
    )
    vehicle = config.subject.vehicle
    assert (vehicle.vertical.speed, vehicle.vertical.acceleration) == (3, 0.9)
    assert (vehicle.handling_time, config.name, config.subject.tasks) == (7, "day", TASKS)


def test_a_list_of_gates_is_replaced_whole_but_one_gate_can_be_set():
    text = "terminal: {exits: {C2: 1-1-9}}"
    assert list(extending(text).subject.terminal.exits) == ["C2"]
    assert list(extending(text, "terminal.exits.C.3=1-1-7").subject.terminal.exits) == ["C2", "C.3"]


def test_a_mistake_names_the_layer_that_holds_it():
    base = CONFIG.replace("12.5", "-1")
    assert_lines(
        refusal(extending, "solver: {limit: x}", "experiment.runs=0", base=base),
        ("base.yaml, line 12: etv.handling_time",),
        ("day.yaml, line 2: solver.limit",),
        ("command line: experiment.runs",),
    )


def test_a_loop_of_files():
    message = refusal(extending, "", base="extends: ../days/day.yaml")
    assert_lines(message, ("base.yaml, line 1: extends: the files form a loop",))
    assert "form a loop" in refusal(load, config="extends: ./config.yaml")


@pytest.mark.parametrize(
    ("config", "phrase"),
    [
        ("extends: gone.yaml", "line 1: extends: there is no file gone.yaml"),
        ("extends: [a, b]", "line 1: extends: a list is not the name of one file"),
        ("extends: tasks.csv", "this is a table, not a configuration"),
        (CONFIG.replace("tasks.csv", "gone.csv"), "line 14: tasks: there is no file gone.csv"),
        (CONFIG.replace("tasks.csv", "."), "cannot be read"),
    ],
)
def test_a_file_that_cannot_serve(config, phrase):
    assert phrase in refusal(load, config=config)


def test_a_table_on_the_command_line_is_relative_to_the_current_folder():
    path = save("site/config.yaml", CONFIG)
    save("tasks.csv", "id,slot\nhere,I(1-2-3)")
    assert load_config(path, tasks=Path("tasks.csv")).ids == ("here",)
    assert load_config(path, ["tasks=tasks.csv"]).ids == ("here",)


def test_a_path_typed_on_windows():
    save("data/day.csv", "id,slot\nthere,I(1-2-3)")
    assert load(config=CONFIG.replace("tasks.csv", r"data\day.csv")).ids == ("there",)


@pytest.mark.parametrize(
    ("setting", "phrase"),
    [
        ("solver.limit", "the form is section.key=value"),
        ("solver..limit=5", "the form is section.key=value"),
        ("extends=other.yaml", "only in a file"),
        ("limit=5", "did you mean solver.limit"),
        ("solver.limit=[5", "not valid YAML"),
    ],
)
def test_a_faulty_override(setting, phrase):
    assert_lines(refusal(load, setting), (phrase,))


def test_iterations_beside_a_budget_get_a_warning():
    config = load("solver.iterations=5", config=CONFIG + "solver: {evaluations: 1000}")
    assert "solver.iterations has no effect" in config.warnings[0]
