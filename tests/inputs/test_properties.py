"""What holds for any input: good files come back whole, and bad ones give an `InputError`."""

import shlex
from datetime import datetime, timedelta

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from etvsched.cells import escape_cell, unescape_cell
from etvsched.errors import InputError
from etvsched.inputs.config import load_config
from etvsched.model.layout import Position
from etvsched.model.task import Task
from tests.inputs.samples import (
    ATSP,
    CONFIG,
    SOP,
    TABLE,
    TW,
    delimited,
    load,
    read_route,
    save,
    tasks_of,
)

repeatable = settings(
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
signs = st.sampled_from("ab01 '\"=+-@,;\\#.[]ü货")
names = st.text(signs, min_size=1, max_size=6).filter(lambda name: name == name.strip())
id_lists = st.lists(names, min_size=1, max_size=6, unique=True)
slots = st.builds(Position, st.integers(1, 2), st.integers(2, 8), st.integers(1, 60))
seconds = st.none() | st.integers(0, 10**7).map(lambda hundredths: hundredths / 100)


@st.composite
def task_lists(draw):
    ids, tasks = draw(id_lists), []
    for index, name in enumerate(ids):
        direction, gates = draw(st.sampled_from([("inbound", "R1 R2"), ("outbound", "C1 C2")]))
        gates = tuple(gate for gate in gates.split() if draw(st.booleans()))
        after = tuple(earlier for earlier in ids[:index] if draw(st.booleans()))
        tasks.append(Task(name, direction, draw(slots), gates, after, draw(seconds), draw(seconds)))
    return tuple(tasks)


@repeatable
@given(
    tasks=task_lists(),
    columns=st.permutations(range(9)),
    separator=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_tasks_saved_in_any_way_come_back(tasks, columns, separator, mark, encoding):
    rows = [["id", "after", "direction", "row", "layer", "column", "gate", "release", "due"]]
    for task in tasks:
        texts = map(escape_cell, (task.id, "|".join(task.after)))
        times = ("" if t is None else str(t).replace(".", mark) for t in (task.release, task.due))
        rows.append([*texts, task.direction, *task.slot, "|".join(task.gates), *times])
    table = delimited(([row[column] for column in columns] for row in rows), separator)
    assert tasks_of(table.encode(encoding)) == tasks


@repeatable
@given(st.text(signs))
def test_the_guard_against_formulas_holds_and_can_be_undone(text):
    assert not escape_cell(text).startswith(("=", "+", "-", "@"))
    assert unescape_cell(escape_cell(text)) == text


@repeatable
@given(id_lists, st.data())
def test_any_route_comes_back_from_a_cell_or_a_column(ids, data):
    order = data.draw(st.permutations(range(len(ids))))
    route = [ids[index] for index in order]
    assert read_route(shlex.join(route), ids) == order
    save("schedule.csv", delimited([["id", "gate"], *([escape_cell(i), "R1"] for i in route)]))
    assert read_route("schedule.csv", ids) == order


@repeatable
@given(
    start=st.datetimes(datetime(2020, 1, 1), datetime(2040, 1, 1)),
    ahead=st.integers(0, 20 * 3600),
    form=st.sampled_from(["%H:%M:%S", "%I:%M:%S %p", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S"]),
)
def test_any_moment_in_the_next_twenty_hours(start, ahead, form):
    start = start.replace(microsecond=0)
    table = f"slot,due\nI(1-2-3),{start + timedelta(seconds=ahead):{form}}"
    assert tasks_of(table, f"model.start_time={start}")[0].due == ahead


@pytest.mark.parametrize(
    ("name", "sample"),
    [("config.yaml", CONFIG), ("tasks.csv", TABLE), ("a.atsp", ATSP), ("a.sop", SOP), ("a.tw", TW)],
    ids=lambda value: value if "\n" not in value else "",
)
@repeatable
@given(data=st.data())
def test_any_damage_gives_a_result_or_a_message_that_names_a_file(name, sample, data):
    load()
    start = data.draw(st.integers(0, len(sample)))
    end = data.draw(st.integers(start, start + 8))
    patch = data.draw(st.binary(max_size=8) | names.map(str.encode))
    path = save(name, sample[:start].encode() + patch + sample[end:].encode())
    try:
        ids = load_config(path.with_name("config.yaml") if name == "tasks.csv" else path).ids
    except InputError as error:
        assert name in str(error) or "tasks.csv" in str(error) or "cannot be read" in str(error)
    else:
        assert len(set(ids)) == len(ids) > 0
