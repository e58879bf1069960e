"""Data frames and dictionaries into the API, and data frames out."""

import datetime as dt
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import yaml

import etvsched
from tests.inputs.samples import CONFIG, refusal
from tests.support import ROOT

CONFIGURATION = yaml.safe_load(CONFIG) | {
    "model": {"start_time": dt.datetime(2026, 3, 29, 1, 30), "time_zone": "Europe/Berlin"}
}
FRAME = pd.DataFrame(
    {
        "id": [7, 8, 9],
        "direction": pd.Categorical(["in", "out", "in"]),
        "slot": ["1-2-3", "2-4-40", "1-3-9"],
        "after": [np.nan, 7, np.nan],
        "due": [np.nan, 3600, 10.5],
    }
)
SECONDS = pd.to_timedelta(FRAME["due"], unit="s")
INSTANTS = pd.Timestamp("2026-03-29 00:30", tz="UTC") + SECONDS
LOCAL = INSTANTS.dt.tz_convert("Europe/Berlin")


def tasks(frame, settings=None, **more):
    found = etvsched.load(CONFIGURATION, settings, tasks=frame, **more)._config.subject.tasks
    return [(task.id, task.after, task.due) for task in found]


@pytest.mark.parametrize(
    "frame",
    [
        *(FRAME, FRAME.set_index("id"), FRAME.set_index(["id", "slot"]), FRAME.convert_dtypes()),
        *(FRAME.assign(due=due) for due in (SECONDS, INSTANTS, LOCAL, LOCAL.dt.tz_localize(None))),
        FRAME.astype({"due": "float32"}).assign(after=[[], [7], None]),
    ],
)
def test_a_frame_and_its_records(frame):
    expected = [("7", (), None), ("8", ("7",), 3600), ("9", (), 10.5)]
    records = frame.reset_index(drop="id" in frame).to_dict("records")
    assert tasks(frame) == tasks(records) == tasks(None, {"tasks": records}) == expected


def test_frames_go_through_the_table_settings():
    export = pd.DataFrame(
        {
            "ULD": ["A", "B", "C"],
            "Tag": pd.to_datetime(["2026-03-29"] * 3),
            "Zeit": [dt.time(3, 30), pd.NaT, pd.Timedelta(hours=4)],
            "Raus": [pd.NA, 600, pd.NA],
            "Storno": [False, False, True],
        }
    )
    table = {
        "columns": {"load": "ULD", "store_due": ["Tag", "Zeit"], "retrieval_due": "Raus"},
        "skip": {"Storno": True},
    }
    stock = pd.DataFrame({"load": ["B", None], "row": 1, "layer": [2.0, 3.0], "column": 3})
    for given in export, export.to_dict("records"):
        found = tasks(given, {"table": table}, stock=stock)
        assert found == [("A-in", (), 3600), ("B-out", (), 600)]
    assert (
        etvsched.load(CONFIGURATION, {"table": table}, tasks=export, stock=stock).skipped_rows == 1
    )


def test_a_mistake_names_its_row():
    assert "the tasks data frame, row 2: slot" in refusal(tasks, FRAME.replace("2-4-40", "x"))
    assert "handling_time: 'nan'" in refusal(tasks, FRAME, {"etv.handling_time": np.nan})


def test_numpy_values_as_settings():
    sweep = {"solver.limit": np.arange(10, 40, 10), "etv.handling_time": np.linspace(1, 2, 2)}
    settings = {"experiment.sweep": sweep, "solver.accept_ties": np.True_}
    settings |= {"etv.start": np.array([1, 2, 3]), "experiment.runs": np.int8(3)}
    config = etvsched.load(CONFIGURATION, settings, tasks=FRAME)._config
    assert config.settings["experiment"]["sweep"]["solver.limit"] == [10, 20, 30]
    assert (len(config.sweep), config.runs, config.solver.accept_ties) == (6, 3, True)


def test_an_answer_is_a_dictionary_with_tables(tmp_path):
    study = etvsched.load(CONFIGURATION, tasks=FRAME)
    answer = etvsched.score(study)
    assert json.loads(json.dumps(answer)) == yaml.safe_load(yaml.safe_dump(answer)) == answer
    schedule = pickle.loads(pickle.dumps(answer)).tables["schedule"]
    assert schedule["id"].tolist() == ["7", "8", "9"]
    assert [schedule[name].dtype.kind for name in ("step", "due", "release")] == ["i", "f", "f"]
    assert schedule["start_clock"][0] == pd.Timestamp("2026-03-29 01:30", tz="Europe/Berlin")
    assert etvsched.score(study, schedule.iloc[[2, 0, 1]])["route"] == ["9", "7", "8"]


def test_simulate_gives_the_tables_that_it_stores(tmp_path):
    study = etvsched.load(CONFIGURATION, tasks=FRAME.assign(release=[0, 50, 5]))
    answer = etvsched.simulate(study, ["fifo", "due"], time_limit=1, out=tmp_path, workers=1)
    assert answer.tables["summary"]["policy"].tolist()[:2] == ["fifo", "due"]
    stored = etvsched.open_results(tmp_path)
    assert stored.keys() == answer.tables.keys() == {p.stem for p in tmp_path.glob("*.csv")}
    pd.testing.assert_frame_equal(stored["schedule_due"], answer.tables["schedule_due"])


@pytest.mark.parametrize("name", ["bench", "run", "simulate", "solve"])
def test_folders_of_the_first_release_open(name):
    folder = ROOT / "tests/experiment/format_1" / name
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    tables = etvsched.open_results(folder)
    assert len(tables["schedule" if name == "solve" else "summary"]) > 0
    for path in folder.glob("*.csv"):
        assert len(tables[path.stem]) == len(pd.read_csv(path))
    assert before == {path: path.stat().st_mtime_ns for path in folder.iterdir()}
