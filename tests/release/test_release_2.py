"""A script written against commit 0c3602e keeps working. `release_2.json` is never renewed.

Flags, keys, columns and files may be added. Results and refusals stay as they were.
"""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.release import cases_2 as cases
from tests.release import observe, observe_2

RELEASED = json.loads((observe_2.HERE / "release_2.json").read_text("utf-8"))
SEEDED = {
    f"{command.split()[0]} {name}": command
    for group in (cases.SIMULATE, cases.RUN, cases.BENCH, cases.SCORE, cases.SOLVE)
    for name, command in group.items()
}


def assert_still_in_order(then, now):
    assert [each for each in now if each in then] == list(then)


def assert_shape_remains(then, now):
    assert_still_in_order(then["keys"].split(), now["keys"].split())
    header_of = {file: header for header, files in now["headers"].items() for file in files}
    for header, files in then["headers"].items():
        for file in files:
            assert f"{header_of[file]},".startswith(f"{header},"), f"{file}: new columns go last"


def assert_same_results(then, now):
    """Numbers are stored to 12 digits. The order of a sum may change their last ones."""
    assert_still_in_order(then, now)
    for name, values in then.items():
        for key, value in values.items():
            expected = pytest.approx(value, rel=1e-9, abs=1e-9) if type(value) is float else value
            assert now[name][key] == expected, f"{name}: {key}"


def test_every_case_is_pinned_and_none_is_dropped():
    assert RELEASED["results"].keys() == SEEDED.keys()
    assert RELEASED["generated"].keys() == cases.GENERATE.keys()
    assert RELEASED["refused"].keys() == cases.REFUSED.keys()
    stored = {path.parent.name for path in observe_2.HERE.glob("folders/*/manifest.json")}
    assert RELEASED["folders"].keys() == cases.FOLDERS.keys() == stored


def test_every_flag_remains_with_its_default():
    now = observe.flags()
    for command, flags in RELEASED["flags"].items():
        assert flags.items() <= now[command].items(), command
        assert_still_in_order(flags, now[command])


def test_the_python_api_is_only_added_to():
    assert RELEASED["names"].items() <= observe_2.public_names().items()
    now = observe.python_api()
    for name, parameters in RELEASED["api"]["functions"].items():
        positional = [each for each in parameters if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert now["functions"][name][: len(positional)] == positional
        assert_still_in_order(parameters, now["functions"][name])
        added = [each for each in now["functions"][name] if each not in parameters]
        assert not [each for each in added if "_empty" in each[2]], "a new one needs a default"
    for name, fields in RELEASED["api"]["classes"].items():
        assert now["classes"][name][: len(fields)] == fields


def test_the_python_api_gives_the_same_results():
    assert_same_results(RELEASED["api results"], observe_2.api_results())


@pytest.mark.parametrize("name", SEEDED)
def test_a_command_gives_the_same_results_keys_and_columns(name):
    shape, results = observe_2.outputs(SEEDED[name])
    assert_same_results(RELEASED["results"][name], results)
    assert_shape_remains(RELEASED["shapes"][RELEASED["shape of"][name]], shape)


@pytest.mark.parametrize("name", cases.GENERATE)
def test_a_seed_generates_the_same_table(name):
    assert observe_2.generated(cases.GENERATE[name]) == RELEASED["generated"][name]


@pytest.mark.parametrize("name", cases.REFUSED)
def test_bad_input_gets_the_same_exit_code_and_message(name):
    (code, message), (old_code, old_message) = observe_2.refusal(name), RELEASED["refused"][name]
    assert code == old_code
    if name in ("unknown key", "unknown algorithm", "unknown policy"):  # their lists may grow
        words = iter(message.replace(",", "").split())
        assert all(word in words for word in old_message.replace(",", "").split()), message
    else:  # a line may go on to name a setting or a flag that may mend the mistake
        hints = r"; (table\.values translates|if it was planned with --tasks).*"
        assert re.sub(hints, "", message) == old_message


def assert_cells_remain(then, now, file):
    assert len(now) == len(then), file
    for old, new in zip(then, now, strict=True):
        assert list(new.items())[: len(old)] == list(old.items()), file


def copy_records(name):
    """Into `out`, without the tables that derive from them."""
    stored = observe_2.HERE / "folders" / name
    shutil.copytree(stored, "out", ignore=shutil.ignore_patterns("*.csv"))
    return stored


@pytest.mark.parametrize("name", cases.FOLDERS)
def test_a_released_folder_opens_whole(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # which has neither the inputs nor the user's module
    stored = copy_records(name)
    data = json.loads(observe_2.succeed("report out --json --no-plots").stdout)
    then, now = observe_2.tables_in(stored), observe_2.tables_in("out")
    assert then
    for file, rows in then.items():
        assert_cells_remain(rows, now[file], file)
    assert_shape_remains(
        RELEASED["shapes"][RELEASED["folders"][name]], observe_2.shape(data, "out")
    )
    assert Path("out/report.html").stat().st_size
    assert Path("out/trials.jsonl").read_bytes() == (stored / "trials.jsonl").read_bytes()


@pytest.mark.parametrize("name", ["sweep_solve", "sweep_simulate", "sweep_run"])
def test_a_sweep_writes_the_same_keys_and_columns(name):
    with observe_2.among_inputs():
        printed = observe_2.succeed(f"{cases.FOLDERS[name]} {observe_2.TO_FOLDER}").stdout
        shape = observe_2.shape(json.loads(printed), "out")
    assert_shape_remains(RELEASED["shapes"][RELEASED["folders"][name]], shape)


@pytest.mark.parametrize("name", ["stock_fleet", "suite", "own_algorithm"])
def test_an_unfinished_batch_loses_no_trial(name):
    with observe_2.among_inputs():
        stored, trials = copy_records(name), Path("out/trials.jsonl")
        *finished, last = trials.read_bytes().splitlines(keepends=True)
        trials.write_bytes(b"".join(finished) + last[:40])  # as if killed while writing

        observe_2.succeed("report out --no-plots")
        then = observe_2.tables_in(stored)["trials.csv"]
        reported = observe_2.tables_in("out")["trials.csv"]
        assert len(reported) == len(then) - 1
        assert sum(any(old.items() <= new.items() for new in reported) for old in then) == len(
            reported
        )

        # Other solver code is another experiment: it sets the trials aside, and runs them again.
        observe_2.succeed(f"{cases.FOLDERS[name]} {observe_2.TO_FOLDER}")
        kept = [path.read_bytes() for path in Path("out").rglob("trials.jsonl")]
        assert any(content.startswith(b"".join(finished)) for content in kept)
        now = observe_2.tables_in("out")["trials.csv"]
    for old, new in zip(then, now, strict=True):
        assert (new["algorithm"], new["seed"]) == (old["algorithm"], old["seed"])
        assert float(new["result"]) == pytest.approx(float(old["result"]), rel=1e-9)
