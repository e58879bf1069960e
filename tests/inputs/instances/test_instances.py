"""Tiny .atsp, .sop and .tw files, written for these tests."""

import pytest

from etvsched.inputs.config import load_config
from etvsched.inputs.instances.formats import read_instance
from tests.inputs.samples import ATSP, SOP, TW, assert_lines, refusal, save

TRAVEL = [[0, 1, 2], [3, 0, 4], [5, 6.5, 0]]


def read(suffix, content):
    return read_instance(save(f"tiny.{suffix}", content))


@pytest.mark.parametrize(
    "content",
    [
        ATSP,
        ATSP.replace("\n", "\r\n").encode("utf-16"),
        ATSP.replace(": ", " : ").lower(),
        ATSP.replace("EOF\n", ""),
        ATSP.replace("9999 1 2\n3 ", "9999\t1\n\n2 3\n"),
        ATSP.replace("9999", "-1"),
        ATSP.replace("tiny", "Grötschel").encode("cp1252"),
        "3\n0 1 2\n3 0 4\n5 6.5 0",
    ],
)
def test_a_tour_returns_to_node_one_and_ignores_the_diagonal(content):
    instance = read("atsp", content)
    problem = instance.problem
    assert (instance.name, instance.ids) == ("tiny", ("2", "3"))
    assert (problem.travel.tolist(), problem.closing.tolist()) == (TRAVEL, [0, 3, 5])


@pytest.mark.parametrize("content", [SOP, SOP.replace("SECTION\n4\n", "SECTION\n")])
def test_a_path_ends_at_the_last_node_and_minus_one_is_a_precedence(content):
    instance = read("sop", content)
    assert instance.ids == ("2", "3")
    assert instance.problem.precedence.tolist() == [[1, 0]]  # node 3 before node 2
    assert instance.problem.closing[1:3].tolist() == [4, 6]
    assert instance.problem.travel[2, 1] == 5


def test_time_windows_are_hard_and_node_zero_limits_the_return():
    instance = read("TW", TW)
    problem = instance.problem
    assert (instance.ids, problem.travel.tolist()) == (("1", "2"), TRAVEL)
    assert (problem.release.tolist(), problem.due.tolist()) == ([10, 0], [20, 8])
    assert (problem.hard_deadlines, problem.closing_due) == (True, 100)


@pytest.mark.parametrize(
    ("suffix", "content", "phrase"),
    [
        ("atsp", "", "there is no EDGE_WEIGHT_SECTION"),
        ("atsp", ATSP.replace("6.5", "six"), "line 9: 'six' is not a number"),
        ("atsp", ATSP.replace("6.5", "6,5"), "line 9: '6,5' is not a number"),
        ("atsp", ATSP.replace("6.5", "nan"), "line 9: 'nan' must be from 0"),
        ("atsp", ATSP.replace("6.5", "-1"), "line 9: '-1' must be from 0"),
        ("atsp", ATSP.replace("6.5", ""), "line 3: DIMENSION '3' calls for 9 entries, not 8"),
        ("atsp", ATSP.replace("N: 3", "N: 1e9"), "must be a number of nodes from 2 to 10,001"),
        ("atsp", ATSP.replace("FULL_MATRIX", "UPPER_ROW"), "line 5: EDGE_WEIGHT_FORMAT"),
        ("sop", ATSP, "line 2: TYPE is 'ATSP'"),
        ("sop", SOP.replace("-1 5 0", "-1 -1 0"), "cycle: node 2 before 3 before 2"),
        ("sop", SOP.replace("0 1 2", "0 -1 2"), "the first row and the last column"),
        ("tw", "# nothing\n", "the file is empty"),
        ("tw", TW.replace("0 8\n", ""), "15 numbers in all, but 13 follow"),
        ("tw", TW.replace("10 20", "21 20"), "line 7: '20' ends its window before"),
        ("tw", "2.5 1 2 3", "line 1: '2.5' must be a number of nodes"),
    ],
)
def test_a_faulty_instance(suffix, content, phrase):
    assert_lines(refusal(read, suffix, content), (f"tiny.{suffix}", phrase))


def test_an_instance_takes_solver_settings_but_no_terminal_and_no_table():
    path = save("tiny.atsp", ATSP)
    config = load_config(path, ["solver.limit=7"])
    assert (config.ids, config.solver.limit) == (("2", "3"), 7)
    assert "has no effect" in refusal(load_config, path, ["model.gates=nearest"])
    assert "has its own jobs" in refusal(load_config, path, tasks=path)


def test_a_large_matrix_is_read_whole_and_its_mistakes_are_located():
    rows = [[300 * row + column for column in range(300)] for row in range(300)]
    text = "\n".join(" ".join(map(str, row)) for row in rows)
    for node, row in enumerate(rows):
        row[node] = 0
    assert read("atsp", text).problem.travel.tolist() == rows
    assert "line 297: '-1' must be" in refusal(read, "atsp", text.replace(" 88888 ", " -1 "))
    assert "line 297: 'x' is not" in refusal(read, "atsp", text.replace(" 88888 ", " x "))
