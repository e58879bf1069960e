from pathlib import Path

import pytest

from tests.support import PAPER, PRINTED, XINZHENG_CONFIG, read_csv

ROUTES = {row["algorithm"]: row["route"] for row in read_csv(PRINTED / "routes.csv")}
RULES = [("published", "nearest"), ("physical", "nearest"), ("physical", "optimal")]
REFERENCE = {
    "pso": (6757.385, 5982.984, 5793.909),
    "abc": (7313.460, 6633.381, 6067.310),
    "pfdabc": (6620.871, 5771.466, 5625.645),
    "rmdabc": (6632.121, 6082.351, 5920.028),
    None: (7500.719, 7500.358, 6871.071),
}
TINY = """
terminal:
  {rows: 1, layers: 3, columns: 20, slot_width: 2, slot_height: 2,
   entrances: {in: 1-1-2}, exits: {out: 1-1-20}}
etv:
  horizontal: {speed: 2, acceleration: 0.5}
  vertical: {speed: 1, acceleration: 1}
  handling_time: 10
  start: 1-1-1
model: {lateness_weight: 2, start_time: "23:59"}
tasks:
  - {id: a, slot: I(1-3-3), release: "23:59:30"}
  - {id: b, slot: O(1-3-3), due: "00:00:40"}
"""


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_route_times(ask, name):
    route = ["--route", ROUTES[name]] if name else []
    for (cycle, gates), expected in zip(RULES, REFERENCE[name], strict=True):
        rules = "--set", f"model.cycle={cycle}", "--set", f"model.gates={gates}"
        assert ask("score", PAPER, *route, *rules)["total_time"] == pytest.approx(
            expected, abs=1e-3
        )


def test_nearest_gives_table_6b(ask):
    printed = [row for row in read_csv(PRINTED / "allocation.csv") if row["algorithm"] == "pso"]
    expected = {task: row["gate"] for row in printed for task in row["tasks"].split()}
    assert len(expected) == 60
    assert ask("score", PAPER)["gates"] == expected


def test_a_schedule_worked_by_hand(ask):
    Path("tiny.yaml").write_text(TINY)
    answer = ask("score", "tiny.yaml", "--out", "out")
    # a: 2 m empty (4 s), wait until 30 s, 4 m up (5 s), 20 s of handling. b: 34 m (21 s) and 20 s.
    rows = read_csv("out/schedule.csv")
    times = [[float(row[f"{n}_time"]) for n in ("empty", "waiting", "loaded")] for row in rows]
    assert times == [[4, 26, 5], [0, 0, 21]]
    assert [row["finish_clock"] for row in rows] == ["23:59:55", "00:00:36"]
    assert (answer["total_time"], answer["total_lateness"]) == (96, 0)

    late = ask("score", "tiny.yaml", "--set", "etv.handling_time=12")
    assert (late["late_tasks"], late["objective"]) == ({"b": 4}, 104 + 2 * 4)


@pytest.mark.parametrize(
    ("route", "message"),
    [("b a", "'b' must come after task 'a'"), ("a", "leaves out task 'b'"), ("a b c", "'c'")],
)
def test_an_illegal_route_is_refused(cli, route, message):
    Path("tiny.yaml").write_text(TINY)
    assert message in cli("score", "tiny.yaml", "--route", route, "--out", "out", code=2).stderr
    assert not Path("out").exists()


def test_only_the_published_cycle_carries_its_caveat(cli):
    assert "no ETV can run" in cli("score", PAPER).stdout
    assert "no ETV can run" not in cli("score", XINZHENG_CONFIG).stdout
    assert not list(Path().iterdir())


def test_max_gap_gates_a_given_route(ask):
    answer = ask("score", XINZHENG_CONFIG, "--max-gap", 47, code=3)
    assert answer["gap_percent"] == pytest.approx(100 * (6871.071 / 4673.982 - 1), abs=1e-3)
    assert ask("score", XINZHENG_CONFIG, "--max-gap", 47.1)["status"] == "feasible"
