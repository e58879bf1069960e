"""What each further ETV buys, in words."""

from etvsched.report.contents.sweep_findings import compare

MEASURES = ["late_tasks", "mean_wait", "total_time"]


def row(size, late, wait, total, **more):
    cells = {"late_tasks": late, "mean_wait": wait, "total_time": total, "objective": total + late}
    return {"fleet.size": size, **cells, **more}


def test_the_steps_go_by_rising_size():
    rows = [row(5, 0, 30, 500), row(1, 12, 400, 500), row(2, 0, 100, 550), row(3, 0, 100, 550.1)]
    assert compare(rows, ["fleet.size"], MEASURES) == [
        "A second ETV cuts the late tasks from 12 to 0 and the mean wait from 400.0 s to 100.0 s "
        "(by 75%), but raises the total time from 500.0 s to 550.0 s (by 10%).",
        "A third ETV changes next to nothing.",
        "Going from 3 to 5 ETVs cuts the mean wait from 100.0 s to 30.0 s (by 70%) and the total "
        "time from 550.1 s to 500.0 s (by 9%).",
        "Of the sizes tried, 2 is the smallest with no late task.",
    ]


def test_a_gain_within_the_gap_is_not_passed_off_as_proven():
    def said(bound):
        rows = [row(1, 0, 0, 100, lower_bound=bound), row(2, 0, 0, 90, lower_bound=90)]
        return compare(rows, ["fleet.size"], ["total_time"])[0]

    assert "leave open" in said(80)
    assert "leave open" not in said(95)


def test_one_policy_is_followed_throughout_and_never_hindsight():
    totals = {"fifo": (100, 90), "due": (101, 50), "hindsight": (10, 5)}
    rows = [row(n, 1, 0, totals[p][n - 1], policy=p) for n in (1, 2) for p in totals]
    assert compare(rows, ["fleet.size"], MEASURES) == [
        "due is the best policy over the sweep. Under it:",
        "A second ETV cuts the total time from 101.0 s to 50.0 s (by 50%).",
        "Even with 2 ETVs, 1 task is late.",
    ]
