"""YAML as people type it, and the places where PyYAML alone would misread it."""

from pathlib import Path

import pytest

from etvsched.inputs.settings.yaml_size import find_excess
from tests.inputs.samples import CONFIG, assert_lines, load, refusal


def test_an_exponent_is_a_number_and_a_leading_zero_is_not_octal():
    config = load(config=CONFIG + "solver: {evaluations: 1e6}\nexperiment: {runs: 010}")
    assert (config.solver.evaluations, config.runs) == (1_000_000, 10)


def test_colons_do_not_make_a_number_in_base_sixty():
    assert load(config=CONFIG + "model: {start_time: 14:05}").subject.rules.start_time == "14:05:00"
    assert "'1:5:34' is not a position" in refusal(
        load, config=CONFIG.replace("1-1-1\n", "1:5:34\n")
    )
    assert "'1:30' is not a time" in refusal(load, config=CONFIG.replace("12.5", "1:30"))


@pytest.mark.parametrize("name", ["no", "ON", "010", "1e6", "1:5:34", "1.10", "2026-03-01"])
def test_names_of_gates_and_tasks_stay_text(name):
    task = f"[{{id: {name}, slot: I(1-2-3), gate: {name}}}]"
    config = load(config=CONFIG.replace("R1", name).replace("tasks.csv", task))
    assert (config.ids, config.subject.tasks[0].gates) == ((name,), (name,))


def test_a_task_or_a_gate_may_be_called_null():
    task = "[{id: 'null', slot: I(1-2-3), gate: 'null', due: null}]"
    (task,) = load(config=CONFIG.replace("R1", "null").replace("tasks.csv", task)).subject.tasks
    assert (task.id, task.gates, task.due) == ("null", ("null",), None)


@pytest.mark.parametrize(("text", "truth"), [("no", False), ("'false'", False), ("Yes", True)])
def test_truth_values(text, truth):
    assert load(config=f"{CONFIG}solver: {{accept_ties: {text}}}").solver.accept_ties is truth


def test_repeated_keys_are_reported_with_the_other_mistakes():
    config = CONFIG.replace("C2: 1-1-18", "C2: 1-1-18, C2: 1-1-19") + "tasks: x\nsolver: {limit: 0}"
    assert_lines(
        refusal(load, config=config),
        ("line 8: the key 'C2' is repeated (first on line 8)",),
        ("line 15: the key 'tasks' is repeated (first on line 14)",),
        ("line 16: solver.limit: '0'",),
    )


@pytest.mark.parametrize(
    "config",
    [
        CONFIG.replace("  ", "\t"),
        CONFIG.replace(": ", ":\t"),
        CONFIG.replace("  ", "\xa0\xa0"),
        f"---\n{CONFIG}...\n",
        CONFIG.replace("horizontal: {", "horizontal: &axis {").replace(
            "vertical: {", "vertical: {<<: *axis, "
        ),
    ],
    ids=["tabs", "tabs after colons", "no-break spaces", "document marks", "merge key"],
)
def test_other_ways_to_write_the_same(config):
    assert load(config=config).subject == load().subject


@pytest.mark.parametrize(
    ("addition", "phrase"),
    [
        ("solver:\n  pso:\n\tlimit: 5", "line 17: a tab makes the nesting unclear"),
        ("solver: {limit: 5\n", "begins on line 15"),
        ("---\nsolver: {}", "line 16: a second document"),
        ("solver: *nowhere", "line 15: the alias '*nowhere'"),
        ("solver: &self [*self]", "line 15: the alias '*self'"),
        ("solver: \x07", "line 15: this is not valid YAML"),
        ("[a, b]: 1", "line 15: a key must be a name"),
    ],
)
def test_broken_yaml_is_located(addition, phrase):
    assert phrase in refusal(load, config=CONFIG + addition)


def test_a_tag_cannot_run_code():
    config = CONFIG + "solver: !!python/object/apply:os.mkdir [made]"
    assert "line 15: the tag" in refusal(load, config=config)
    assert not Path("made").exists()


def test_a_configuration_is_a_mapping():
    assert "a configuration is a mapping" in refusal(load, config="- 1\n- 2\n")


def test_tabs_are_not_blamed_for_another_mistake():
    config = CONFIG.replace("  ", "\t") + "solver: *nowhere"
    assert_lines(refusal(load, config=config), ("line 15: the alias",))


def test_a_large_text_is_measured_before_its_tree_is_built():
    def listing(key, count):
        return f"a: tasks\n{key}:" + "\n- {slot: I(1-2-3), gate: []}" * count

    assert find_excess(listing("tasks", 10_000)) is find_excess(listing("stock", 10_001)) is None
    assert find_excess(listing("tasks", 10_001)) == (
        2,
        "tasks: there are more tasks than the limit of 10,000",
    )
