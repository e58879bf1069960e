"""A script written against the first release keeps working. `release_1.json` is never renewed."""

import json
from pathlib import Path

import pytest

from tests.release import observe

RELEASED = json.loads(Path(__file__).with_name("release_1.json").read_text())


def test_every_flag_remains_with_its_default():
    now = observe.flags()
    for command, flags in RELEASED["flags"].items():
        assert flags.items() <= now[command].items(), command


def test_the_python_api_is_only_added_to():
    now = observe.python_api()
    for name, parameters in RELEASED["api"]["functions"].items():
        positional = [each for each in parameters if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert now["functions"][name][: len(positional)] == positional
        assert all(each in now["functions"][name] for each in parameters)
        added = [each for each in now["functions"][name] if each not in parameters]
        assert not [each for each in added if "_empty" in each[2]], "a new one needs a default"
    for name, fields in RELEASED["api"]["classes"].items():
        assert now["classes"][name][: len(fields)] == fields


@pytest.mark.parametrize("name", observe.COMMANDS)
def test_keys_and_columns_remain_and_a_seed_gives_the_same_trials(name):
    then, now = RELEASED["outputs"][name], observe.outputs(name)
    assert set(then["keys"]) <= set(now["keys"])
    for file, columns in then["columns"].items():
        assert now["columns"][file][: len(columns)] == columns, f"{file}: new columns go last"
    assert now["trials"] == then["trials"]


def test_a_seed_generates_the_same_table():
    assert observe.generated() == RELEASED["generated"]
