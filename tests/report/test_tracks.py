"""The positions that the figures and the replay show."""

import numpy as np
import pytest

from etvsched.model.timing.timer import schedule_of
from etvsched.model.vehicle import Axis
from etvsched.report.figures.schedule.timeline import queue_length
from etvsched.report.schedule.tracks import Move, Travel, tracks_of
from tests.report.stored import listed_route, with_fleet
from tests.support import random_day


def test_a_move_speeds_up_cruises_and_brakes():
    # 4 s to reach 2 m/s. The second move is too short for that, and takes 4 s in all.
    travel = Travel(Axis(2.0, 0.5), 1.0, [Move(10, 21.0), Move(30, 19.0)])
    times = np.array([0, 10, 12, 14, 17, 22, 24, 30, 31, 32, 33, 34, 99.0])
    assert travel.at(times).tolist() == [1, 1, 2, 5, 11, 20, 21, 21, 20.75, 20, 19.25, 19, 19]


@pytest.mark.parametrize("columns", [(), (1, 60), (1, 30, 60)])
def test_each_etv_is_where_it_works_and_keeps_its_clearance(columns):
    scenario = random_day(40, seed=len(columns))
    scenario = with_fleet(scenario, *columns) if columns else scenario
    schedule = schedule_of(scenario, listed_route(scenario))
    tracks = tracks_of(scenario, schedule)
    assert sum(len(track.steps) for track in tracks) == 40
    for track in tracks:
        for step in track.steps:
            starts = step.load_start, step.unload_start
            for start, place in zip(starts, (step.pickup, step.dropoff), strict=True):
                during = np.array([start, start + 12.5])
                assert track.drive.at(during) == pytest.approx(3.75 * (place.column - 1), abs=1e-6)
                assert track.lift.at(during) == pytest.approx(3.75 * (place.layer - 1), abs=1e-6)
    places = np.array([track.drive.at(np.arange(0, schedule.makespan, 0.25)) for track in tracks])
    assert (np.diff(places, axis=0) >= 11.25 - 1e-6).all()
    assert np.abs(np.diff(places)).max() == pytest.approx(2 * 0.25)


def test_a_queue_is_counted_exactly_or_by_its_peaks():
    stays = [(0, 5), (3, 25), (4, 4), (21, 22)]
    assert np.array(queue_length(stays, 30, None)).tolist() == [
        [0, 3, 4, 5, 21, 22, 25],
        [1, 2, 2, 1, 2, 1, 0],
    ]
    assert np.array(queue_length(stays, 30, 10)).tolist() == [[0, 10, 20, 30], [2, 1, 2, 0]]
