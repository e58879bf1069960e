"""The page in Chromium, used as a planner would use it."""

import re
from dataclasses import replace

import numpy as np
import pytest

from etvsched.model.layout import Position
from etvsched.model.outages import EtvOutage
from etvsched.model.scenario import Rules, Scenario
from etvsched.model.stock import OPEN, Stock, Zone
from etvsched.model.task import Task
from etvsched.report.assemble import build_report
from etvsched.report.formats.html import to_html
from etvsched.report.schedule.tracks import tracks_of
from tests.report.stored import files_of, listed_route, results_of, with_fleet
from tests.report.test_rules import fetches
from tests.support import ETV, XINZHENG, random_day

# 19 s along 30 m while the lift needs 11.6 s, then 12.5 s of loading, and 11.6 s down to C1.
FETCH = Task("a", "outbound", Position(1, 2, 9), ("C1",), due=40.0)
ONE_TASK = Scenario(XINZHENG, ETV, (FETCH,), Rules(start_time="2015-11-22T23:59:50"))


@pytest.fixture
def open_page(browser, tmp_path):
    """Fails the test if the page throws, or asks for any other file."""
    page, path, faults = browser.new_page(offline=True), tmp_path / "report.html", []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda r: r.url == path.as_uri() or faults.append(r.url))

    def open_page(content):
        path.write_bytes(
            content if isinstance(content, bytes) else files_of(content)["report.html"]
        )
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert not faults


def seek(page, seconds):
    """Each ETV's x, lift, activity and task."""
    page.fill("#replay-slider", f"{seconds:g}")
    return [row.split("\t")[1:] for row in page.locator("#replay-etvs tr").all_inner_texts()]


def moment(page):
    return float(page.input_value("#replay-slider"))


def picture(page, name):
    return page.evaluate(f"document.getElementById('replay-{name}').toDataURL()")


def test_one_etv_moves_by_the_equations_under_the_terminals_clock(open_page):
    page = open_page(results_of(ONE_TASK))
    assert page.inner_text("#replay-clock") == "Sun 2015-11-22 23:59:50"
    assert seek(page, 2) == [["1.00", "0.60", "going to load", "a: outbound, 1-2-9 → C1"]]
    assert seek(page, 17)[0][:3] == ["29.00", "3.75", "going to load"]
    assert seek(page, 25)[0][:3] == ["30.00", "3.75", "loading"]
    assert page.inner_text("#replay-clock") == "Mon 2015-11-23 00:00:15"
    assert seek(page, 33.5)[0][:3] == ["29.00", "3.15", "carrying"]
    assert seek(page, 50)[0][:3] == ["26.25", "0.00", "unloading"]
    assert page.inner_text("#replay-counts") == "0 of 1 tasks done, 0 waiting, 1 overdue"


def test_play_follows_the_speed_and_stops_at_the_end(open_page):
    page = open_page(results_of(ONE_TASK))
    before = picture(page, "rack")
    page.evaluate("() => { requestAnimationFrame = next => (window.nextFrame = next, 1); }")
    page.select_option("#replay-speed", "60")
    page.click("#replay-play")
    page.evaluate("nextFrame(1000); nextFrame(1100); nextFrame(1200)")
    assert (moment(page), page.inner_text("#replay-play")) == (12, "Pause")
    assert picture(page, "rack") != before
    page.select_option("#replay-speed", "3600")
    page.evaluate("nextFrame(1300)")
    assert page.inner_text("#replay-play") == "Play"
    assert page.inner_text("#replay-counts") == "1 of 1 tasks done, 0 waiting, 0 overdue"


def test_users_text_stays_text_and_the_stock_follows_the_tasks(open_page):
    odd = "</script><img src=x onerror=alert(1)><!--", "{{ 货物 }}\"'&amp;", "<b>gate</b>"
    slot = Position(2, 8, 30)
    tasks = Task(odd[0], "outbound", slot, load=odd[1]), Task("b", "inbound", OPEN, load="new")
    terminal = replace(XINZHENG, exits={odd[2]: Position(1, 1, 8)})
    stock = Stock({odd[1]: slot}, {odd[0]: Zone(Position(1, 2, 1), Position(2, 3, 4))})
    scenario = Scenario(terminal, ETV, tasks, stock=stock)
    page = open_page(results_of(scenario, listed_route(scenario, slots=[slot, slot])))
    assert seek(page, 0)[0][3] == f"{odd[0]} ({odd[1]}): outbound, 2-8-30 → {odd[2]}"
    assert page.locator("img, b").count() == 0

    def in_the_slot():
        width = page.locator("#replay-rack").bounding_box()["width"]
        page.hover("#replay-rack", position={"x": 34 + (width - 42) * 30 / 61, "y": 30})
        return page.get_attribute("#replay-rack", "title")

    assert in_the_slot() == f"2-8-30, {odd[1]}, fetched by task {odd[0]}"
    page.fill("#replay-find", "new")
    page.press("#replay-find", "Enter")
    assert page.locator("#replay-etvs td").all_inner_texts()[3:] == [
        "loading",
        "b (new): inbound, R1 → 2-8-30",
    ]
    assert in_the_slot() == "2-8-30"
    page.press("#replay-slider", "End")
    assert in_the_slot() == "2-8-30, new"


def test_another_schedule_can_be_chosen(open_page):
    results = results_of(ONE_TASK)
    report = build_report(results)
    (fleets,) = build_report(results_of(with_fleet(ONE_TASK, 5, 60))).replays
    report.replays.append(fleets._replace(name="two ETVs"))
    page = open_page(to_html(report, {}, results.manifest))
    assert [row[0] for row in seek(page, 2)] == ["1.00"]
    assert "clearance" not in page.inner_text("#replay")
    page.select_option("#replay-schedule", label="two ETVs")
    assert [row[0] for row in seek(page, 12)] == ["30.00", "221.25"]
    assert "the clearance, 11.25" in page.inner_text("#replay")


def test_three_etvs_on_3000_tasks_are_where_the_schedule_says_at_little_work_a_frame(open_page):
    results = results_of(with_fleet(random_day(3000, seed=1), 1, 30, 60))
    ((_, scenario, schedule),) = build_report(results).replays
    page, tracks = open_page(results), tracks_of(scenario, schedule)
    for time in np.random.default_rng(1).integers(0, schedule.makespan, 8):
        shown = np.array([row[:2] for row in seek(page, time)], float)
        true = [[travel.at(np.array([time]))[0] for travel in (t.drive, t.lift)] for t in tracks]
        assert shown == pytest.approx(np.array(true), abs=0.01)

    page.select_option("#replay-span", "Infinity")
    before = picture(page, "diagram")
    page.evaluate(
        """() => {
          window.corners = 0;
          const pen = CanvasRenderingContext2D.prototype, lineTo = pen.lineTo;
          pen.lineTo = function (...point) { corners++; lineTo.apply(this, point); };
        }"""
    )
    page.click("#replay-diagram", position={"x": 600, "y": 100})
    assert moment(page) == pytest.approx(schedule.makespan / 2, rel=0.05)
    assert picture(page, "diagram") != before
    assert page.evaluate("corners") == 0, "a frame must not trace the 3,000 tasks again"


def test_full_and_closed_gates_and_an_etv_that_is_out(open_page):
    out = EtvOutage(1, 300, 400, Position(1, 1, 20))
    page = open_page(results_of(fetches(3, clearing=100, closed=[(150, 200)], out=[out])))
    states = {
        40: ("unloading", "every gate is free"),
        100: ("waiting for gate", "full: C1"),
        160: ("waiting for gate", "closed: C1"),
        290: ("going to park", "full: C1"),
        350: ("out of service", "every gate is free"),
    }
    for second, state in states.items():
        assert (seek(page, second)[0][2], page.inner_text("#replay-blocked")) == state
    assert seek(page, 350)[0][0] == "71.25"
    for key in "gate full", "gate closed", "ETV out of service":
        assert key in page.inner_text("#replay")


def test_it_opens_where_the_work_begins_and_a_task_takes_its_own_time(open_page):
    page = open_page(results_of(fetches(1, release=6000.0, handling_time=40.0)))
    assert moment(page) == 5990  # the way to the slot takes 9.625 s
    doings = [seek(page, second)[0][2] for second in (6039, 6041, 6052, 6091)]
    assert doings == ["loading", "carrying", "unloading", "unloading"]
    assert not re.search("gate full|gate closed|out of service|replan", page.inner_text("#replay"))


def test_a_replanned_day_opens_at_that_moment_and_names_the_begun_tasks(open_page):
    scenario = fetches(2)
    times = {"load_starts": [9.625, 71.5], "unload_starts": [33.625, 95.5]}
    page = open_page(results_of(scenario, listed_route(scenario, now=60.0, begun=["t0"], **times)))
    assert moment(page) == 60
    assert seek(page, 20)[0][3].endswith("C1, begun before replanning")
    assert seek(page, 59) == [["26.25", "0.00", "waiting", "t1: outbound, 1-1-4 → C1"]]
