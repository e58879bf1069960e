"""`solve --previous --now` as a user meets it, on a rack whose times can be worked out by hand."""

import csv
import json
import shlex
import shutil
import subprocess
import sys
from datetime import time
from pathlib import Path

import pytest

import etvsched
from etvsched.experiment.store.results import read_manifest
from etvsched.inputs.tasks.previous import read_previous
from etvsched.replanning.replanner import Replanner
from tests.rules.yard import PAIR, sets, write
from tests.support import ROOT, read_csv
from tests.test_documented_commands import blocks

# The plan loads a at 3 s, b at 100 s and c at 200 s, and takes each to gate A.
TABLE = "id,slot,release,due\na,O(1-1-3),,\nb,O(1-1-4),100,140\nc,O(1-1-5),200,\n"
PREVIOUS = "--previous", "old/schedule.csv"
CLOCK = "model.start_time=06:00"


@pytest.fixture
def plan(cli):
    def plan(*settings):
        write(TABLE)
        cli("solve", "yard.yaml", *sets(*settings), "--out", "old", "--no-plots")

    return plan


@pytest.fixture
def replan(ask):
    def replan(now, *flags, table=None, **options):
        if table:
            Path("tasks.csv").write_text(table)
        return ask("solve", "yard.yaml", *PREVIOUS, "--now", now, "--no-plots", *flags, **options)

    return replan


def changes(answer):
    return [tuple(change.values()) for change in answer["changes"]]


def edit(path, change):
    rows = [change(row) for row in read_csv(path)]
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def correct(task, **cells):
    edit("old/schedule.csv", lambda row: row | cells if row["id"] == task else row)


def test_without_news_nothing_changes(plan, replan):
    plan()
    answer = replan(50, "--out", "new")
    assert (answer["now"], answer["begun"], answer["status"]) == (50, ["a"], "optimal")
    assert answer["objective"] == answer["carry_on_objective"] == 225
    assert Path("new/changes.csv").read_text() == "id,change,before,after\n"
    rows = read_csv("new/schedule.csv")
    assert [(row["begun"], row["now"]) for row in rows] == [("true", "50.0")] + [
        ("false", "50.0")
    ] * 2
    assert "begun" not in read_csv("old/schedule.csv")[0]


@pytest.mark.parametrize(("now", "begun"), [(0, ""), (96, "a"), (96.5, "ab"), (999, "abc")])
def test_a_task_has_begun_once_the_etv_has_set_off_for_it(plan, replan, now, begun):
    plan()
    answer = replan(now)
    assert (answer["begun"], answer["changes"]) == (list(begun), [])


def test_the_news_are_listed_and_the_rest_keeps_its_times(plan, replan, cli):
    plan()
    table = TABLE.replace("b,O(1-1-4),100,140", "d,O(1-1-2),,")
    answer = replan(50, "--out", "new", table=table)
    assert changes(answer) == [("d", "new", None, 52), ("b", "cancelled", 100, None)]
    written = Path("new/changes.csv").read_text()
    assert written.splitlines()[1:] == ["d,new,,52.0", "b,cancelled,100.0,"]
    shutil.rmtree("old")
    Path("new/changes.csv").unlink()
    assert "2 tasks: 1 new and 1 cancelled" in cli("report", "new", "--no-plots").stdout
    assert Path("new/changes.csv").read_text() == written


def test_a_gain_moves_only_what_it_needs(plan, replan):
    plan()
    answer = replan(50, table=TABLE.replace("100,140", "60,90"))
    assert answer["carry_on_objective"] == 225 + 100 * 34
    assert (answer["objective"], changes(answer)) == (225, [("b", "time", 100, 60)])


def test_an_earlier_release_is_no_reason_to_change_a_plan(plan, replan, ask):
    plan()
    assert replan(50, table=TABLE.replace("100,140", "60,140"))["changes"] == []
    warm = ask("solve", "yard.yaml", *PREVIOUS)
    assert (warm["begun"], warm["changes"]) == ([], [])


@pytest.mark.parametrize("settings", [(), (PAIR,)])
def test_score_reads_a_replanned_schedule_back(plan, replan, ask, settings):
    plan(*settings)
    correct("a", load_start="150", unload_start="220")  # far later than `score` would put it
    answer = replan(160, "--out", "new", *sets(*settings))
    scored = ask("score", "yard.yaml", "--route", "new/schedule.csv", *sets(*settings))
    assert scored["objective"] == answer["objective"] > 225
    assert scored["begun"] == answer["begun"]


def test_score_still_ignores_the_times_of_a_lone_etv(plan, ask):
    plan()
    correct("c", load_start="900", unload_start="915")
    assert ask("score", "yard.yaml", "--route", "old/schedule.csv")["objective"] == 225


def test_a_corrected_time_is_kept_and_delays_the_rest(plan, replan):
    plan(CLOCK)
    correct("a", load_start="06:01:20", unload_start="93")  # so it ends at 103 s, 4 s from b
    answer = replan("06:01:30", *sets(CLOCK))
    assert changes(answer) == [("b", "time", 100, 107)]


@pytest.mark.parametrize("settings", [(), (PAIR,)])
def test_a_time_that_cannot_be_explained_is_kept_with_a_warning(plan, cli, settings):
    plan(*settings)
    correct("b", load_start="90", unload_start="104")
    flags = *PREVIOUS, "--now", 150, "--out", "new", "--no-plots", *sets(*settings)
    assert "'b' is loaded before its release" in " ".join(
        cli("solve", "yard.yaml", *flags).stderr.split()
    )
    assert read_csv("new/schedule.csv")[1]["load_start"] == "90.0"


def test_times_that_a_spreadsheet_has_rounded_are_no_news(cli):
    write(TABLE)
    slow = sets("etv.horizontal.speed=0.7", PAIR)
    cli("solve", "yard.yaml", *slow, "--out", "old", "--no-plots")
    for name, times in (
        ("schedule", ("load_start", "unload_start")),
        ("motions", ("depart", "arrive")),
    ):
        edit(
            f"old/{name}.csv",
            lambda row, times=times: row | {t: f"{float(row[t]):.3f}" for t in times},
        )
    result = cli("solve", "yard.yaml", *slow, *PREVIOUS, "--now", 105, "--json")
    assert json.loads(result.stdout)["changes"] == []
    assert "cannot explain" not in result.stderr


@pytest.mark.parametrize("settings", [(), (PAIR,)])
def test_an_outage_waits_for_the_begun_task(plan, cli, settings):
    plan(*settings)
    outage = "outages=[{etv: 1, from: 105, to: 300, at: 1-1-2}]"
    flags = *PREVIOUS, "--now", 105, "--json", *sets(*settings, outage)
    result = cli("solve", "yard.yaml", *flags)
    # b is unloaded at 124 s. A lone ETV then fetches c at 304 s; a second one takes it to B.
    assert "begins only at 126.0 s" in " ".join(result.stderr.split())
    assert json.loads(result.stdout)["total_time"] == (237 if settings else 329)


def test_the_schedule_of_the_first_release_will_do(plan, replan):
    plan()
    new = "etv", "load_start", "unload_start"
    edit("old/schedule.csv", lambda row: {name: row[name] for name in row if name not in new})
    answer = replan(97)
    assert (answer["begun"], answer["changes"]) == (["a", "b"], [])


@pytest.mark.parametrize("motions", [None, "nonsense", "etv,depart,arrive,from_x,to_x\n1,0,1,5,6"])
def test_a_fleet_does_without_its_motions(plan, replan, motions):
    plan(PAIR)
    old = Path("old/motions.csv").read_text()
    Path("old/motions.csv").write_text(motions) if motions else Path("old/motions.csv").unlink()
    assert replan(98, *sets(PAIR), "--out", "new")["changes"] == []
    assert Path("new/motions.csv").read_text() == old


@pytest.mark.parametrize("flags", [(), ("--fresh",), ("--sweep", "model.safety_margin=0,9")])
def test_the_previous_schedule_outlives_a_command_that_dies(plan, replan, monkeypatch, flags):
    plan(PAIR)
    files = {name: Path("old", name).read_bytes() for name in ("schedule.csv", "motions.csv")}
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Replanner, "solve", lambda *_: 1 / 0)
        replan(50, *sets(PAIR), "--out", "old", *flags)
    assert {name: Path("old", name).read_bytes() for name in files} == files
    replan(50, *sets(PAIR), "--out", "old", *flags)
    assert Path("old/previous/1/schedule.csv").read_bytes() == files["schedule.csv"]
    assert replan(150, *sets(PAIR), "--out", "old")["begun"] == ["a", "b"]


def test_a_sweep_replans_each_point(plan, replan):
    plan()
    table = TABLE.replace("100,140", "60,140")
    answer = replan(50, "--sweep", "model.safety_margin=0,60", "--out", "new", table=table)
    assert list(map(changes, answer["points"])) == [[], [("b", "time", 100, 60)]]
    assert len(list(Path("new").glob("changes_*.csv"))) == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--now", 5), "--now needs --previous"),
        ((*PREVIOUS, "--now", "soon"), "--now: 'soon' is not a number of seconds"),
        ((*PREVIOUS, "--now", "-5"), "before the start of the shift"),
        ((*PREVIOUS, "--now", "10:15"), "set model.start_time"),
        (("--previous", "missing.csv"), "missing.csv"),
        (("--previous", "tasks.csv"), "give a schedule.csv that etvsched wrote"),
        ((*PREVIOUS, *sets("terminal.exits.A=2-1-2")), "schedule of another terminal"),
        ((*PREVIOUS, "--now", 5, "--tasks", "without_a.csv"), "lacks 'a', which had begun"),
        ((*PREVIOUS, "--now", 5, "--tasks", "a_inbound.csv"), "now makes it inbound"),
    ],
)
def test_bad_input(plan, cli, flags, message):
    plan()
    Path("without_a.csv").write_text(TABLE.replace("a,O(1-1-3),,\n", ""))
    Path("a_inbound.csv").write_text(TABLE.replace("a,O", "a,I"))
    before = Path("old/schedule.csv").read_bytes()
    errors = cli("solve", "yard.yaml", *flags, "--out", "old", code=2).stderr
    assert message in " ".join(errors.split())
    assert Path("old/schedule.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"gate": "Z"}, "another terminal: this one has no gate 'Z'"),
        ({"etv": "2"}, "another terminal: it uses ETV 2"),
        ({"column": "22"}, "another terminal: slot 1-1-22 is outside"),
        ({"load_start": "early"}, "line 3: load_start: 'early' is not"),
        ({"unload_start": ""}, "line 3: unload_start: this cell is empty"),
        ({"id": "a"}, "'a' is listed twice"),
    ],
)
def test_bad_cells(plan, cli, cells, message):
    plan()
    correct("b", **cells)
    assert message in " ".join(cli("solve", "yard.yaml", *PREVIOUS, code=2).stderr.split())


def test_the_api_takes_a_file_a_frame_or_an_answer(plan):
    plan(PAIR)
    settings = {"fleet": {"size": 2, "clearance": 2, "overrun": 2}, "model.start_time": "06:00"}
    study = etvsched.load("yard.yaml", settings)
    old = etvsched.solve(study)
    for previous, now in (
        ("old/schedule.csv", 120),
        (old.tables["schedule"], "2 min"),
        (old, time(6, 2)),
    ):
        new = etvsched.solve(study, previous=previous, now=now)
        assert (new["begun"], new["changes"]) == (["a", "b"], [])
    assert etvsched.score(study, new.tables["schedule"])["now"] == 120
    with pytest.raises(etvsched.InputError, match="now needs previous"):
        etvsched.solve(study, now=5)
    correct("b", load_start="90")
    with pytest.warns(UserWarning, match="before its release"):
        etvsched.solve(study, previous="old/schedule.csv", now=120)


def test_a_plain_lone_etv_loads_nothing_of_the_fleets_solver(plan):
    plan()
    script = (
        "import sys, etvsched\n"
        "etvsched.solve(etvsched.load('yard.yaml'), previous='old/schedule.csv', now=50)\n"
        "sys.exit(any(name.startswith('etvsched.solvers.fleet') for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_folder_of_the_first_release_can_be_replanned():
    folder = ROOT / "tests/experiment/format_1/solve"
    (scenario,) = read_manifest(folder).scenarios.values()
    previous = read_previous(folder / "schedule.csv", scenario, pytest.fail)
    carried_on = Replanner(scenario, previous, 50).carried_on
    finishes = [float(row["finish"]) for row in read_csv(folder / "schedule.csv")]
    assert [step.finish for step in carried_on.steps] == pytest.approx(finishes)
    assert carried_on.route.begun[0] == "=1+1"


def test_the_morning_of_the_manual(cli):
    shutil.copytree(ROOT / "configs", "configs")
    page = ROOT / "docs/replanning.md"
    commands = "".join(blocks(page, "sh")).splitlines()
    printed = "".join(cli(*shlex.split(line)[1:], "--no-plots").stdout for line in commands)
    for line in "".join(blocks(page, "text")).splitlines():
        assert " ".join(line.split()) in " ".join(printed.split())
    listed = {(row["id"], row["change"]) for row in read_csv("1015/changes.csv")}
    assert listed >= {("CX20-e", "new"), ("QR30-b", "cancelled"), ("truck2-a", "time")}
    assert read_csv("risk/risk.csv")


def test_the_floor_is_told_where_a_new_task_goes_in_its_own_slot_codes(cli):
    codes = "table.slot_format='L{layer}C{column}'"
    write("id,direction,slot,release\na,out,L1C3,0\nb,out,L1C4,100\n")
    one_row = sets("terminal.rows=1", "terminal.entrances={R: 1-2-1}", "terminal.exits={A: 1-1-1}")
    cli("solve", "yard.yaml", *sets(codes), *one_row, "--out", "old", "--no-plots")
    Path("tasks.csv").write_text(Path("tasks.csv").read_text() + "d,out,L1C2,0\n")
    shown = cli("solve", "yard.yaml", *sets(codes), *one_row, *PREVIOUS, "--now", 50).stdout
    assert "d new 52.0 s ETV 1, gate A, slot L1C2" in " ".join(shown.split())
    assert "d outbound L1C2 A A" in " ".join(shown.split())
