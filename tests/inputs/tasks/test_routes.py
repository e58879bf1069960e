import json
import shlex

import pytest

from tests.inputs.samples import (
    AWKWARD_IDS,
    assert_lines,
    delimited,
    read_route,
    refusal,
    save,
    workbook,
)

IDS = ("15", "007", "AKE1")
BACKWARDS = AWKWARD_IDS[::-1]
LISTS = [
    "AKE1 15 007",
    " AKE1,15, 007 ",
    "AKE1;15;007",
    "AKE1\t15\t007",
    "AKE1\n15\n\n007\n",
    "ake1 15.0 '007'",
    '["AKE1", 15, "007"]',
    "['AKE1', '15', '007']",
    "[AKE1, 15, 007]",
    "AKE1 -> 15 -> 007",
    "AKE1 → 15 → 007",
    "AKE1，15，007",
    '{"total_time": 1.5, "route": ["AKE1", "15", "007"]}',
]


@pytest.mark.parametrize("text", LISTS)
def test_a_list_inline_or_in_a_file(text):
    assert read_route(text, IDS) == [2, 0, 1]
    assert read_route(str(save("route.txt", text)), IDS) == [2, 0, 1]


@pytest.mark.parametrize(
    "content",
    [
        "id\nAKE1\n15\n007\n",
        "Monday\n\nstep;ID;finish\r\n1;AKE1;1,5\r\n2;15;3\r\n3;007;4\r\n".encode("utf-16"),
        workbook([["step", "id"], [1, "AKE1"], [2, 15], [3, "007"]]),
    ],
    ids=["one column", "saved by a spreadsheet", "workbook"],
)
def test_the_id_column_of_a_table(content):
    assert read_route(str(save("route.dat", content)), IDS) == [2, 0, 1]


@pytest.mark.parametrize(
    "text",
    [
        shlex.join(BACKWARDS),
        "\n".join(BACKWARDS),
        delimited([BACKWARDS]),
        json.dumps(BACKWARDS),
        delimited([["id", "gate"], *([name, "R1"] for name in BACKWARDS)]),
    ],
    ids=["shell", "lines", "csv row", "json", "table"],
)
def test_awkward_ids(text):
    order = read_route(str(save("route.txt", text)), AWKWARD_IDS)
    assert [AWKWARD_IDS[index] for index in order] == BACKWARDS


def test_the_known_ids_settle_the_code_page():
    save("route.txt", "B ÄÖ".encode("cp1252"))
    assert read_route("route.txt", ["ÄÖ", "B"]) == read_route("route.txt", ["闹", "B"]) == [1, 0]


def test_a_task_may_be_called_id():
    assert read_route(str(save("route.txt", "id\nx\n")), ["x", "id"]) == [1, 0]


def test_a_route_longer_than_any_file_name():
    ids = [str(number) for number in range(10_000)]
    assert read_route(" ".join(reversed(ids)), ids) == list(range(9999, -1, -1))


def test_every_unknown_id_is_named_with_its_line():
    save("route.csv", "id\n15\n7\nAKE2\n")
    assert_lines(
        refusal(read_route, "route.csv", IDS),
        ("route.csv, line 3: no task has the id '7'",),
        ("route.csv, line 4: no task has the id 'AKE2'",),
    )


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("", "there are no task ids"),
        ("gone.csv", "'gone.csv' is neither a file nor a list"),
        ("15 16", "no task has the id '16'"),
    ],
)
def test_a_faulty_inline_route(text, phrase):
    assert_lines(refusal(read_route, text, IDS), ("--route", phrase))


def test_a_table_without_ids_gets_one_message():
    save("route.csv", "step,gate\n1,R1\n2,R2\n")
    assert_lines(refusal(read_route, "route.csv", IDS), ("route.csv", "a column named id"))
