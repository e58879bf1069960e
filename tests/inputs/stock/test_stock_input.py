"""Stock, zones and loads."""

import random

import pytest

from etvsched.inputs.config import load_terminal
from etvsched.model.layout import Position
from etvsched.model.stock import OPEN, Stock, Zone
from tests.inputs.samples import CONFIG, assert_lines, load, refusal, save, workbook

COLD = "terminal.zones.cold={rows: 1, layers: [1, 2], columns: [4, 5]}"  # 3 slots and the gate R1
STOCK = "load,slot\nA,1-3-3\n007,1-2-4\n"
HEADER = "id,direction,load,slot,zone,after\n"


def day(rows, stock=STOCK, *overrides):
    save("stock.csv", stock)
    return load(COLD, *overrides, table=HEADER + rows, config=f"{CONFIG}stock: stock.csv\n")


def pairs(config):
    return {config.ids[a] + config.ids[b] for a, b in config.subject.precedence}


def test_the_stock_and_the_zones():
    assert day("a,in,B\n").subject.stock == Stock(
        {"A": Position(1, 3, 3), "007": Position(1, 2, 4)},
        {"cold": Zone(Position(1, 1, 4), Position(1, 2, 5))},
    )
    whole_rows = day("a,in,B\n", STOCK, "terminal.zones.top={layers: 8}").subject.stock.zones
    assert whole_rows["top"] == Zone(Position(1, 8, 1), Position(2, 8, 60))


@pytest.mark.parametrize(
    ("stock", "loads"),
    [
        ("load,row,layer,column\n", {}),
        ("Monday\nColumn;Layer;Row;Load\n3;2;1;'=A\n", {"=A": (1, 2, 3)}),
        (workbook([["load", "slot"], [12, "1-2-3"]]), {"12": (1, 2, 3)}),
    ],
)
def test_forms_of_the_stock_table(stock, loads):
    assert day("a,in,B\n", stock).subject.stock.loads == loads


def test_the_stock_as_a_list():
    table = "direction,load\nout,A\n"
    assert load("stock=[{load: A, slot: 1-2-3}]", table=table).subject.tasks[0].slot == (1, 2, 3)
    assert load("stock=[]", table=table.replace("out", "in")).subject.stock == Stock({})


def test_the_stock_can_be_read_without_tasks():
    path, stock = save("config.yaml", CONFIG), ["stock=[{load: A, slot: 1-2-3}]"]
    assert load_terminal(path, stock, with_stock=True).stock == Stock({"A": (1, 2, 3)})
    assert load_terminal(path, with_stock=True).stock is load_terminal(path, stock).stock is None


def test_the_size_of_a_rack_with_stock():
    assert day("a,in,B\n", STOCK, "terminal.columns=12500")
    assert "has 200,016 slots" in refusal(day, "a,in,B\n", STOCK, "terminal.columns=12501")


def test_ignoring_the_slots_of_the_tasks_keeps_those_of_the_stock():
    tasks = day("a,in,B,2-2-2\nb,out,A,1-3-3\n", STOCK, "table.ignore_columns=Slot").subject.tasks
    assert [task.slot for task in tasks] == [OPEN, (1, 3, 3)]


def test_one_workbook_can_hold_both_tables():
    book = workbook([["direction", "load"], ["out", "A"]])
    for row in ["load", "slot"], ["A", "1-2-3"]:
        (book["Rack"] if "Rack" in book else book.create_sheet("Rack")).append(row)
    sheets = "table.sheet=Sheet", "table.stock_sheet=Rack"
    assert load("stock=tasks.xlsx", *sheets, table=book).subject.tasks[0].slot == (1, 2, 3)


def test_without_stock_loads_and_zones_are_skipped():
    config = load(COLD, table="slot,load,zone\nO(1-2-3),A,warm\n")
    assert config.subject == load(table="slot\nO(1-2-3)\n").subject
    assert "ignoring the columns 'load', 'zone'" in config.warnings[0]
    assert "terminal.zones has no effect unless stock is set" in config.warnings[1]
    assert "set stock to" in refusal(load, table="direction,load\nin,A\n")
    assert "set stock to" not in refusal(load, table="direction,row\nin,1\n")


def test_every_task_learns_its_load_and_what_is_fixed_of_its_slot():
    rows = "a,out,A\nb,out,,1-2-4\nc,in,,,COLD\nd,in,D\ne,out,D,2-2-2\nf,in,F,,cold\ng,out,F\n"
    assert [(task.load, task.slot, task.zone) for task in day(rows).subject.tasks] == [
        ("A", (1, 3, 3), None),
        ("007", (1, 2, 4), "cold"),
        ("c", OPEN, "cold"),
        ("D", (2, 2, 2), None),
        ("D", (2, 2, 2), None),
        ("F", OPEN, "cold"),
        ("F", OPEN, "cold"),
    ]


def test_a_store_without_a_load_does_not_take_the_name_of_another():
    assert day("A,in\n").subject.tasks[0].load == "A (2)"


def test_a_given_slot_in_a_zone_is_kept_with_a_warning():
    config = day("a,in,B,1-2-5\n")
    assert config.subject.tasks[0].zone == "cold"
    assert "line 2: stores that name no zone" in config.warnings[0]


@pytest.mark.parametrize(
    ("rows", "order", "expected"),
    [
        ("a,out,B\nb,in,B\n", "listed", {"ba"}),
        ("a,in,A\nb,out,A\nc,out,A\n", "ignore", {"ba", "ac"}),
        ("a,in,B\nb,in,C\nc,out,C\n", "listed", {"bc"}),  # open slots are not one slot
        ("a,in,B,1-3-3\nb,out,A\n", "ignore", {"ba"}),
        ("a,in,B,2-2-2\nb,in,C,2-2-2\nc,out,C\n", "listed", {"bc", "ca"}),
        ("a,in,B,2-2-2\nb,in,C,2-2-2\nc,out,C\nd,out,B\n", "listed", {"ad", "db", "bc"}),
        ("a,in,B,2-2-2\nb,in,C,2-2-2\nc,out,C\nd,out,B\n", "ignore", {"ad", "bc"}),
        ("a,out,,1-3-3\nb,in,,1-3-3\nc,out,,1-3-3\n", "listed", {"ab", "bc"}),
    ],
)
def test_the_order_that_loads_impose(rows, order, expected):
    assert pairs(day(rows, STOCK, f"model.slot_order={order}")) == expected


@pytest.mark.parametrize(
    ("rows", "line", "phrase"),
    [
        ("a,out,a\n", 2, "'a' is never there: it is not in the stock, and no task stores it (did"),
        ("a,out,7\n", 2, "'7' is never there"),
        ("a,out,A\nb,out,A\n", 3, "'A' is fetched twice, here and on line 2"),
        ("a,in,A\n", 2, "'A' is stored twice: it is in the rack already (stock.csv, line 2)"),
        ("a,in,B\nb,in,B\n", 3, "'B' is stored twice: it is in the rack already (line 2)"),
        ("a,out\n", 2, "a retrieval needs its load or its slot"),
        ("a,,B\n", 2, "direction"),
        ("a,out,,2-2-2\n", 2, "slot 2-2-2 has no load"),
        ("a,out,,1-3-3\nb,out,A\n", 2, "slot 1-3-3 has no load"),
        ("a,out,A,1-2-4\n", 2, "disagree: 'A' is in slot 1-3-3 (stock.csv, line 2), not in 1-2-4"),
        ("a,in,B,2-2-2\nb,out,B,2-2-3\n", 3, "disagree"),
        ("a,in,B,1-3-3\nb,out,B\n", 2, "'A' (stock.csv, line 2) and 'B' would both be in slot"),
        ("a,in,B,2-2-2\nb,in,C,2-2-2\n", 3, "'B' (line 2) and 'C' would both be in slot 2-2-2"),
        ("a,in,B,,colt\n", 2, "'colt' is an unknown zone (did you mean 'cold'?)"),
        ("a,in,B,2-2-2,cold\n", 2, "slot 2-2-2 is not in the zone 'cold'"),
        ("a,in,B,,cold\nb,out,B,2-2-2\n", 3, "slot 2-2-2 is not in the zone 'cold'"),
        ("a,in,B,,,b\nb,out,B\n", 2, "'a' comes before 'b' because both move the load 'B'"),
        ("a,in,B,1-3-3\nb,out,A,,,a\n", 2, "'b' comes before 'a' because both use slot 1-3-3"),
        ("".join(f"{n},in,,,cold\n" for n in "abcd"), 4, "zone 'cold' overflows by 2 loads"),
    ],
)
def test_a_faulty_task(rows, line, phrase):
    assert_lines(refusal(day, rows), (f"tasks.csv, line {line}:", phrase))


@pytest.mark.parametrize(
    ("row", "phrase"),
    [
        ("B,1-3-3", "'A' (line 2) and 'B' are both in slot 1-3-3"),
        ("A,2-2-2", "'A' is repeated (first on line 2)"),
        ("B,1-1-5", "1-1-5 is the place of the gate 'R1'"),
        ("B,1-9-5", "1-9-5 is outside the rack"),
        ("B,", "there is no slot"),
    ],
)
def test_a_faulty_stock(row, phrase):
    assert_lines(refusal(day, "a,in,Z\n", f"{STOCK}{row}\n"), ("stock.csv, line 4:", phrase))


@pytest.mark.parametrize(
    ("zones", "phrase"),
    [
        ("{a: {columns: [1, 5]}, b: {columns: [5, 9], layers: 3}}", "overlap, at 1-3-5"),
        ("{a: {columns: [1, 61]}}", "terminal.zones.a: columns: '61'"),
        ("{a: {columns: [5, 1]}}", "runs backwards"),
        ("{a: {columns: [1, 2, 3]}}", "give [first, last]"),
        ("{a: {column: [1, 2]}}", "did you mean 'columns'"),
        ("{a: 5}", "a zone is a mapping"),
        ("[a]", "give a mapping"),
    ],
)
def test_a_faulty_zone(zones, phrase):
    config = CONFIG.replace("etv:", f"  zones: {zones}\netv:")
    message = refusal(load, "stock=[]", config=config, table="direction,load,zone\nin,A,a\n")
    assert_lines(message, ("config.yaml, line 9", phrase))


def test_a_full_zone_works_only_if_something_is_fetched():
    full = "load,slot\nA,1-1-4\nB,1-2-4\nC,1-2-5\n"
    assert day("a,in,D,,cold\nb,out,A\n", full)
    assert_lines(
        refusal(day, "a,in,D,,cold\nb,out,D\n", full),
        ("line 2: the zone 'cold' overflows by 1 load", "stock that no task fetches"),
    )


def test_zones_that_no_task_names_block_their_slots():
    blocked = "terminal.zones={a: {layers: [2, 8]}, b: {layers: 1, columns: [2, 60]}}"
    message = refusal(day, "a,in\nb,in\nc,in\n", "load,slot\n", blocked)
    assert_lines(
        message, ("line 4: the rack outside its zones overflows by 1 load: it has 2 slots",)
    )


@pytest.mark.parametrize("seed", range(25))
def test_any_order_that_keeps_the_precedence_can_be_carried_out(seed):
    """A day is acted out on three slots and written down; each retrieval names load or slot."""
    rng, slots = random.Random(seed), ["2-2-1", "2-2-2", "2-2-3"]
    rack = {slot: f"S{slot}" for slot in slots if rng.random() < 0.5}
    stock, rows = "load,slot\n" + "".join(f"{name},{slot}\n" for slot, name in rack.items()), ""
    for number in range(12):
        if (slot := rng.choice(slots)) in rack:
            rows += f"{number},out,{rng.choice([f'{rack.pop(slot)},', f',{slot}'])}\n"
        else:
            rack[slot] = f"L{number}"
            rows += f"{number},in,L{number},{slot}\n"
    scenario = day(rows, stock).subject
    held, done = {slot: name for name, slot in scenario.stock.loads.items()}, set()
    while waiting := set(range(12)) - done:
        blocked = {later for earlier, later in scenario.precedence if earlier not in done}
        done.add(index := rng.choice(sorted(waiting - blocked)))
        task = scenario.tasks[index]
        if task.direction == "inbound":
            assert held.setdefault(task.slot, task.load) == task.load
        else:
            assert held.pop(task.slot) == task.load
    assert {str(slot): name for slot, name in held.items()} == rack
