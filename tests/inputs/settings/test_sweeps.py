import pytest

from tests.inputs.samples import CONFIG, assert_lines, load, refusal, save


def swept(sweep, *overrides):
    return load(*overrides, config=f"{CONFIG}experiment:\n  sweep: {sweep}\n")


@pytest.mark.parametrize(
    "sweep",
    [
        "{solver.limit: [20, 1e2], etv.vertical.speed: [30 m/min, 2]}",
        "{solver: {limit: [20, 100, 20.0]}, etv: {vertical.speed: [0.5, 2]}}",
    ],
)
def test_a_sweep_is_the_grid_of_its_distinct_values_in_si_units(sweep):
    points = swept(sweep).sweep
    grid = [(20, 0.5), (20, 2), (100, 0.5), (100, 2)]
    assert [(p.values["solver.limit"], p.values["etv.vertical.speed"]) for p in points] == grid
    assert [
        (p.config.solver.limit, p.config.subject.vehicle.vertical.speed) for p in points
    ] == grid


def test_tables_can_be_swept():
    save("a.csv", "id,slot\na,I(1-2-3)")
    save("b.csv", "id,slot\nb,I(1-2-3)")
    points = swept("{tasks: [a.csv, b.csv]}").sweep
    assert [(p.values["tasks"], p.config.ids) for p in points] == [
        ("a.csv", ("a",)),
        ("b.csv", ("b",)),
    ]


def test_the_command_line_changes_adds_and_removes_axes():
    axes = "solver.limit=[7]", "solver.swarm_size=null", "model.gates=[nearest]"
    sweep = "{solver.limit: [1, 2], solver.swarm_size: [10, 20]}"
    points = swept(sweep, *(f"experiment.sweep.{axis}" for axis in axes)).sweep
    assert [point.values for point in points] == [{"solver.limit": 7, "model.gates": "nearest"}]
    assert swept(sweep, "experiment.sweep={}").sweep == ()


def test_setting_a_swept_key_gets_a_warning():
    assert "the sweep sets it" in swept("{solver.limit: [1, 2]}", "solver.limit=5").warnings[0]


def test_every_point_is_checked_against_the_tasks():
    assert_lines(
        refusal(swept, "{terminal.columns: [60, 50], solver.limit: [1, 2]}"),
        ("tasks.csv, line 4: column: '60' is outside", "in the sweep, at terminal.columns=50"),
    )


@pytest.mark.parametrize(
    ("sweep", "phrase"),
    [
        ("[1, 2]", "must be a mapping"),
        ("{solver.limit: 5}", "needs a list"),
        ("{solver.limit: []}", "not an empty list"),
        ("{solver.limit: [5, 0]}", "solver.limit: '0'"),
        ("{solver.limt: [5]}", "did you mean 'limit'"),
        ("{solvr.limit: [5]}", "did you mean 'solver'"),
        ("{solver.algorithms: [abc]}", "cannot be swept"),
        ("{experiment.runs: [1]}", "cannot be swept"),
        ("{solver.limit: [1], solver: {limit: [2]}}", "is repeated"),
        ("{solver.pso: [{}], solver.pso.social: [1]}", "is a part of"),
        ("{solver.iterations: [1, 2], solver.evaluations: [9]}", "has no effect"),
    ],
)
def test_a_faulty_sweep(sweep, phrase):
    assert_lines(refusal(swept, sweep), ("config.yaml, line 16", phrase))
