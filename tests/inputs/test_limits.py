"""Input at a limit is read, and input one step past it is refused."""

import gzip
import tracemalloc

import pytest

from etvsched.inputs.config import load_config
from etvsched.inputs.instances.formats import read_instance
from etvsched.inputs.mistakes import Mistakes
from etvsched.inputs.settings.layers import read_layers
from tests.inputs import books
from tests.inputs.samples import (
    CONFIG,
    TABLE,
    TASKS,
    load,
    read_route,
    refusal,
    save,
    tasks_of,
    workbook,
)

MEGABYTE = 2**20


def read_yaml(text):
    return read_layers(save("any.yaml", text), Mistakes())


def test_tasks():
    table = "slot\n" + "I(1-2-3)\nO(1-2-3)\n" * 5000
    assert len(tasks_of(table)) == 10_000
    assert "more tasks than the limit of 10,000" in refusal(tasks_of, table + "I(1-2-3)")


def test_tasks_listed_in_the_configuration():
    config = CONFIG.replace("tasks.csv", str(["I(1-2-3)"] * 10_001))
    assert "line 14: tasks: there are more tasks than the limit" in refusal(load, config=config)


def test_the_pairs_in_the_after_column():
    names = "|".join(map(str, range(1, 1001)))
    table = "slot,after\n" + "I(1-2-3),\n" * 1000 + f"I(1-2-3),{names}\n" * 1000 + "I(1-2-3),1\n"
    assert refusal(tasks_of, table) == (
        "tasks.csv, line 2002: after: past the limit of 1,000,000 ids in this column"
    )


def test_gates_of_both_kinds_together():
    def exits(count):
        gates = ", ".join(f"C{n}: 2-1-{n + 100}" for n in range(count))
        return "terminal.columns=999", f"terminal.exits={{{gates}}}"

    assert len(load(*exits(254)).subject.terminal.exits) == 254
    assert "257 gates" in refusal(load, *exits(255))
    assert "limit of 256" in refusal(load, *exits(257))


def test_runs():
    assert load("experiment.runs=100000").runs == 100_000
    assert "from 1 to 100000" in refusal(load, "experiment.runs=100001")


def test_points_of_a_sweep():
    sweep = f"{{solver.limit: {list(range(1, 102))}, experiment.seed: {list(range(100))}}}"
    assert "101 × 100 points" in refusal(load, f"experiment.sweep={sweep}")


def test_the_size_of_a_file():
    assert tasks_of(TABLE.encode().ljust(50 * MEGABYTE, b"\0")) == TASKS
    path = save("large.tw", b"")
    with path.open("wb") as file:
        file.truncate(50 * MEGABYTE + 1)
    assert "limit of 50 MB" in refusal(read_instance, path)
    assert "limit of 50 MB" in refusal(read_route, str(path), ["1"])
    assert "limit of 50 MB" in refusal(load_config, path.rename("large.yaml"))
    assert "limit of 50 MB" in refusal(load, "tasks=large.yaml")


@pytest.mark.parametrize(
    ("extra", "phrase"),
    [
        ("\n" * 2**20, "limit of 1,048,576 lines"),
        ("x," * 500_001, "line 5: the row cannot be read: it is longer than the limit"),
        ("x," * 20_000, "limit of 16,384 cells"),
        ("x" * 1001 + ",in,1,2,3", "1 to 1000 printable characters"),
    ],
    ids=["lines", "line length", "cells", "id length"],
)
def test_the_shape_of_a_text_table(extra, phrase):
    assert phrase in refusal(tasks_of, TABLE + extra)


def test_a_sheet_that_is_large_only_as_text():
    book = workbook([["slot", "remark"], *[["I(1-2-3)", "x" * 32_000]] * 1700])
    assert "limit of 50 MB" in refusal(tasks_of, book)


def test_the_depth_of_yaml():
    def nested(depth):
        return "{a: " * depth + "1" + "}" * depth

    assert read_yaml(nested(32)).find(["a"] * 32).value == "1"
    assert "deeper than the limit of 32" in refusal(read_yaml, nested(33))


def test_aliases_count_towards_the_depth():
    text = "a0: &a0 1\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(32))
    assert "line 33: the nesting is deeper" in refusal(read_yaml, text)


def test_the_nodes_of_yaml_with_aliases_expanded():
    def expanding(thousands):
        return f"a: &a [{'1, ' * 999}]\nb: [{'*a, ' * (thousands - 1)}]"

    assert len(read_yaml(expanding(999)).entries["b"].value) == 998
    assert "limit of 1,000,000 nodes" in refusal(read_yaml, expanding(1000))


def test_a_chain_of_files():
    for number in range(40):
        save(f"{number}.yaml", f"extends: {number + 1}.yaml")
    assert "more than 32 files" in refusal(load, config="extends: 0.yaml")


@pytest.mark.parametrize(
    ("make", "phrase"),
    [
        (lambda: gzip.compress(bytes(MEGABYTE)) * 5000, "unpacked, the file is larger"),
        (lambda: books.zipped({"tasks.csv": bytes(50 * MEGABYTE + 1)}), "unpacked, the file is"),
        (lambda: gzip.compress(b"") * 10_001, "limit of 10,000 parts"),
        (
            lambda: books.flat_ods([["slot"], ["I(1-2-3)"]]).replace(
                b'</table:table-row><table:table-row table:visibility="visible"',
                b'</table:table-row><table:table-row table:number-rows-repeated="999999"',
            ),
            "more tasks than the limit",
        ),
    ],
    ids=["gzip", "zip", "gzip members", "repeated rows"],
)
def test_a_small_file_that_stands_for_a_huge_one(make, phrase):
    content = make()
    tracemalloc.start()
    try:
        assert phrase in refusal(tasks_of, content)
        assert tracemalloc.get_traced_memory()[1] < 200 * MEGABYTE
    finally:
        tracemalloc.stop()
