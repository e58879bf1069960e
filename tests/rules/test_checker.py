"""The checker rejects a schedule that was made without a rule, and accepts one that just keeps it.

In that schedule ETV 1 unloads `a` at A from 16 to 26 s, loads `b` at 30 s, and unloads it from 44
to 54 s. In a fleet, ETV 2 stays at column 21.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from etvsched.inputs.config import load_config
from etvsched.model.checking.checker import faults
from etvsched.model.route import Route
from etvsched.model.timing.given import complete
from tests.rules.yard import PAIR, write

pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder


def scenario_with(*settings):
    return load_config(Path("yard.yaml"), settings).subject


@pytest.mark.parametrize(
    ("fleet", "rule", "kept", "broken", "fault"),
    [
        ([], "terminal.clearing_time=#", 18, 18.1, "no free place until 44.100 s"),
        ([], "terminal={clearing_time: 99, gate_places: #}", 2, 1, "no free"),
        ([], "outages=[{gate: A, from: #, to: 40}]", 26, 25.9, "'a' is handled during"),
        ([], "outages=[{gate: A, from: 30, to: #}]", 44, 44.1, "'b' is handled during"),
        ([], "outages=[{etv: 1, from: #, to: 99}]", 54, 53.9, "'b' is under way during"),
        ([], "outages=[{etv: 1, from: 26, to: 26.5, at: #}]", None, "1-1-4", "cannot be at 1-1-4"),
        ([PAIR], "outages=[{etv: 2, from: 20, to: 30, at: #}]", "1-1-21", "1-1-20", "not stand"),
        (
            [],
            "tasks=[{id: a, slot: O(1-1-3), handling_time: #}, {id: b, slot: O(1-1-4)}]",
            10,
            11,
            "busy",
        ),
        (
            [],
            "tasks=[{id: a, slot: O(1-1-3), priority: #}, {id: b, slot: O(1-1-4)}]",
            1,
            2,
            "charged",
        ),
    ],
)
def test_a_rule(fleet, rule, kept, broken, fault):
    write()
    schedule = complete(scenario_with(*fleet), Route(["a", "b"], ["A", "A"], etvs=[1, 1]))
    if kept:
        assert not list(faults(scenario_with(*fleet, rule.replace("#", str(kept))), schedule))
    found = faults(scenario_with(*fleet, rule.replace("#", str(broken))), schedule)
    assert any(fault in each for each in found)


def test_an_etv_may_not_leave_its_parking_place_early():
    write()
    scenario = scenario_with("outages=[{etv: 1, from: 30, to: 100, at: 1-1-4}]")
    schedule = complete(scenario, Route(["a", "b"], ["A", "A"]))
    assert not list(faults(scenario, schedule))
    longer = replace(scenario.outages, etvs=(scenario.outages.etvs[0]._replace(end=100.1),))
    (fault,) = faults(replace(scenario, outages=longer), schedule)
    assert "'b' is under way during the outage of ETV 1" in fault
