"""The examples of docs/configuration.md work, and no key is missing from it."""

import re

import pytest

from etvsched.inputs.settings.sections import SECTIONS
from tests.inputs.samples import load, save
from tests.support import ROOT

MANUAL = (ROOT / "docs/configuration.md").read_text(encoding="utf-8")


def examples(language, page=MANUAL):
    return re.findall(rf"```{language}\n(.*?)```", page, re.S)


def test_the_examples():
    smallest, _, listed, *_ = examples("yaml")
    (sweep,) = examples("yaml", (ROOT / "docs/commands.md").read_text(encoding="utf-8"))
    config = load(config=smallest + sweep, table=examples("csv")[0])
    assert (config.ids, len(config.sweep)) == (("AKE1041", "007"), 6)
    assert load(config=smallest.replace("tasks: tasks.csv\n", listed)).ids == ("AKE1041", "2")


def test_the_examples_of_a_fleet_and_of_stock():
    (smallest, *_, fleet, stock, _), (_, in_stock, tasks) = examples("yaml"), examples("csv")
    save("small.yaml", smallest)
    save("stock.csv", in_stock)
    scenario = load(config=f"extends: small.yaml\n{fleet}{stock}", table=tasks).subject
    assert [task.zone for task in scenario.tasks] == ["cold", "cold"]
    assert (scenario.fleet.size, scenario.tasks[0].slot) == (2, (1, 2, 3))


def test_the_example_of_the_rules():
    smallest, *_, rules = examples("yaml")
    save("small.yaml", smallest)
    tasks = "slot,due,Deck time,Prio\nO(1-2-3),12:00,20,2\n"
    scenario = load(config=f"extends: small.yaml\n{rules}", table=tasks).subject
    assert scenario.features == {"clearing", "outages", "penalties"}
    assert scenario.has_priorities and scenario.rules.safety_margin


@pytest.mark.parametrize("section", SECTIONS)
def test_every_key_is_listed(section):
    keys = SECTIONS[section].model_fields
    assert [key for key in keys if not re.search(rf"`({section})?\.{key}\b", MANUAL)] == []
