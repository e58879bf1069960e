"""Symmetric instances, what else a TSPLIB file may hold, and tours."""

import bz2
import gzip
import itertools
import lzma

import numpy as np
import pytest

from etvsched.inputs.config import load_config, read_given_route
from etvsched.solvers.sequencing.costs.best_modes import route_cost, route_tardiness
from tests.inputs.samples import ATSP, SOP, TABLE, TW, refusal, save, tasks_of, workbook

SYMMETRIC = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def config_of(content, name="tiny.tsp"):
    return load_config(save(name, content))


def travel_of(content, name="tiny.tsp"):
    return config_of(content, name).subject.problem.travel.tolist()


def with_coordinates(kind, *points):
    lines = "".join(f"{node} {point}\n" for node, point in enumerate(points, 1))
    return f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{lines}"


@pytest.mark.parametrize(
    ("form", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "-1 1 -1 2 4 -1 3 5 6 -1"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_matrix_forms(form, numbers):
    head = (
        f"TYPE : TSP (a remark)\nDIMENSION : 4\nEDGE_WEIGHT_FORMAT : {form}\nEDGE_WEIGHT_SECTION\n"
    )
    assert travel_of(head + numbers) == SYMMETRIC
    assert "calls for" in refusal(travel_of, head + numbers + " 7")


@pytest.mark.parametrize(
    ("kind", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 -2", 3),  # 2.5 rounds up
        ("EUC_2D", "1e1 0", "11 1", 1),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("CEIL_2D", "0 0", "3 4", 5),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_2D", "0 0", "1.3 -2.3", 4),
        ("MAN_3D", "0 0 0", "1 2 -3", 6),
        ("MAX_2D", "0 0", "1 -2.5", 3),
        ("MAX_3D", "0 0 0", "1 2 -9", 9),
        ("ATT", "0 0", "10 0", 4),  # the root of 10, rounded up
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "0 1.30", 167),  # 1.5 degrees of the equator, 166.99 km
        ("GEO", "-0.45 9", "0.45 9", 167),
    ],
)
def test_distances_worked_by_hand(kind, first, second, distance):
    assert travel_of(with_coordinates(kind, first, second)) == [[0, distance], [distance, 0]]


def test_coordinates_may_come_in_any_order_but_each_node_once():
    text = with_coordinates("MAN_2D", "0 0", "0 1", "0 5")
    assert travel_of(text.replace("1 0 0\n", "") + "1 0 0\nEOF")[0] == [0, 1, 5]
    assert "line 6: '2' must be a node's number" in refusal(travel_of, text.replace("3 0", "2 0"))


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (ATSP.replace("EOF", "FIXED_EDGES_SECTION\n3 2\n-1\nEOF"), "line 10: FIXED_EDGES_SECTION"),
        (ATSP.replace("EDGE_WEIGHT_S", "FIXED_EDGES_SECTION\n3 2\n-1\nEDGE_WEIGHT_S"), "FIXED_E"),
        (ATSP.replace("EOF", "TIME_WINDOW_SECTION\n1 0 5"), "TIME_WINDOW_SECTION is not supported"),
        (ATSP.replace("EOF", "DEPOT_SECTION\n2\n-1"), "DEPOT_SECTION is not supported"),
        (ATSP.replace("EOF", "CAPACITY : 5"), "CAPACITY is not supported"),
        ("SALESMEN: 2\n" + ATSP, "SALESMEN is not supported"),
        ("DIMENSION: 4\n" + ATSP, "DIMENSION is given again"),
        (ATSP.replace("TYPE: ATSP", "TYPE: CVRP"), "TYPE is 'CVRP'"),
        (with_coordinates("XRAY1", "0 0", "1 1"), "EDGE_WEIGHT_TYPE is 'XRAY1'"),
        (with_coordinates("EUC_3D", "0 0", "1 1"), "a node and 3 coordinates"),
        (with_coordinates("GEO", "0 0", "1 inf"), "'inf' must be from"),
        (with_coordinates("ATT", *["0 0"] * 5001), "limit of 5,000 nodes"),
        (SOP, "must end in .sop"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_would_change_the_problem_is_refused(text, phrase):
    assert phrase in refusal(config_of, text)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("BEST_KNOWN: 10\n" + ATSP, "line 1: BEST_KNOWN is ignored"),
        (ATSP.replace("EOF", "DISPLAY_DATA_SECTION\n1 0 0"), "DISPLAY_DATA_SECTION is ignored"),
        (ATSP.replace("EOF", "FIXED_EDGES_SECTION\n-1"), "FIXED_EDGES_SECTION is ignored"),
        (ATSP + "1 2 3", "what follows EOF is ignored"),
        (ATSP.replace("ATSP", "TSP"), "the matrix is not symmetric"),
    ],
    ids=lambda value: value[-30:],
)
def test_the_rest_is_named_in_a_warning(text, phrase):
    assert travel_of(text) == travel_of(ATSP)
    (warning,) = config_of(text).warnings
    assert phrase in warning


def test_remarks_need_no_warning():
    assert config_of("COMMENT: see EOF\nCOMMENT: NODE_COORD_SECTION\n" + ATSP).warnings == ()


def test_the_vehicle_leaves_when_node_zero_opens():
    problem = config_of(TW.replace("0 100", "5 100"), "tiny.tw").subject.problem
    by_two, by_one = np.array([1, 0]), np.array([0, 1])
    assert route_cost(problem, by_two) == 5 + 2 + 6.5 + 3
    assert (route_tardiness(problem, by_two), route_tardiness(problem, by_one)) == (0, 10 + 4 - 8)


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("XZ", lzma)])
def test_a_compressed_instance(suffix, module):
    packed = module.compress(ATSP.encode())
    config = config_of(packed, f"tiny.atsp.{suffix}")
    assert (config.name, config.subject.problem.travel.tolist()) == ("tiny", travel_of(ATSP))
    assert "cut short" in refusal(config_of, packed[:-9], f"tiny.atsp.{suffix}")


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (ATSP, "must end in .atsp"),
        (gzip.compress(ATSP.encode()), "must end in .atsp"),
        ("0 1\n2 0\n", "must end in .atsp"),
        (SOP, "must end in .sop"),
        (TW, "must end in .tw"),
        (with_coordinates("EUC_2D", "0 0", "1 1"), "must end in .tsp"),
        ("TOUR_SECTION\n1\n2\n-1\n", "a TSPLIB tour"),
        (TABLE, "a table"),
        (workbook([["slot"]]), "a table"),
        (b"%PDF-1.7\n", "a PDF document"),
    ],
    ids=itertools.count(),
)
def test_with_an_unknown_suffix_the_kind_of_file_is_named(content, phrase):
    assert phrase in refusal(config_of, content, "tiny.dat")


def test_an_instance_is_no_task_table():
    assert "looks like a TSPLIB instance" in refusal(tasks_of, ATSP)


def route_of(name, instance, tour):
    config = config_of(instance, name)
    return list(read_given_route(str(save("tiny.tour", tour)), config, pytest.fail).ids)


@pytest.mark.parametrize(
    "tour",
    [
        "COMMENT: Length = 10\nTYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF",
        "TOUR_SECTION\n2 1 3 -1 -1",
        "tour_section\n1 3 2 1",
        "3\n0 2 1\n",
        "3 2 1",
    ],
)
def test_a_tour_is_turned_to_begin_at_the_first_node(tour):
    assert route_of("tiny.atsp", ATSP, tour) == ["3", "2"]
    assert route_of("tiny.tw", TW, tour) == ["2", "1"]


def test_a_path_keeps_its_ends():
    assert route_of("tiny.sop", SOP, "TOUR_SECTION\n1 3 2 4 -1") == ["3", "2"]
    assert "from node 1 to node 4" in refusal(route_of, "tiny.sop", SOP, "TOUR_SECTION\n1 4 3 2")


@pytest.mark.parametrize(
    ("tour", "phrase"),
    [
        ("TOUR_SECTION\n1 3 -1", "lacks node 2"),
        ("TOUR_SECTION\n1 3 2 4 -1", "has 4 entries"),
        ("DIMENSION: 4\nTOUR_SECTION\n1 3 2 -1", "DIMENSION is '4'"),
        ("TOUR_SECTION\n1 3 2 -1 1 2 3 -1", "more than one tour"),
        ("TOUR_SECTION\n1 2.5 3", "'2.5' is no node"),
    ],
)
def test_a_tour_that_does_not_fit(tour, phrase):
    assert phrase in refusal(route_of, "tiny.atsp", ATSP, tour)
