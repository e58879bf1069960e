"""`report --iohprofiler`, read back by iohinspector."""

import json
import subprocess
import sys
from pathlib import Path

from tests.support import PAPER

# In a process of its own: it loads OpenMP, after which this one could not fork.
READ = """\
import json, sys, iohinspector
manager = iohinspector.DataManager()
manager.add_folders(sys.argv[1:])
curves = manager.load(monotonic=False, include_meta_data=False)
runs = manager.overview.to_dicts()
for run in runs:
    rows = curves.filter(curves["data_id"] == run["data_id"])
    run["curve"] = rows.select("evaluations", "raw_y").rows()
print(json.dumps(runs))
"""
SMALL = "--runs", 2, "--evaluations", 900, "--no-plots"


def test_iohinspector_reads_every_trial_of_a_suite_and_of_a_sweep(cli, ask):
    suite = "--suite", "bbob", "--functions", "f1,f7", "--dim", 2, "--dim", 3, "--instance", 4
    bench = ask("bench", "cec", *suite, *SMALL, "--algorithms", "abc,cmaes", "--out", "bench")
    sweep = "--set", "experiment.sweep={solver.limit: [5, 50], etv.handling_time: [1, 2]}"
    run = ask("run", PAPER, *SMALL, *sweep, "--algorithms", "pso", "--out", "run")
    for folder in "bench", "run", "run":
        cli("report", folder, "--no-plots", "--iohprofiler", "ioh")
    runs = json.loads(subprocess.check_output([sys.executable, "-c", READ, "ioh"]))

    names = "algorithm_name", "function_id", "dimension", "instance", "run_id"
    expected = {
        (t["algorithm"], int(t["function"][1:]), t["dim"], 4, t["run"]): t["result"]
        for t in bench["trials"]
    } | {
        (f"pso (solver.limit={t['solver.limit']})", t["etv.handling_time"], 60, 1, t["run"]): t[
            "result"
        ]
        for t in run["trials"]
    }
    assert {tuple(map(each.get, names)): each["best_y"] for each in runs} == expected
    for each in runs:
        evaluations, costs = zip(*each["curve"], strict=True)
        assert (evaluations[0], evaluations[-1], each["evals"]) == (1, 900, 900)
        assert list(costs) == sorted(costs, reverse=True) and costs[-1] == each["best_y"]


def test_it_replaces_no_other_files_and_takes_only_searches(cli):
    bench = "bench", "cec", "--dim", 2, "--functions", "step", *SMALL, "--algorithms", "abc"
    export = "report", "out", "--no-plots", "--iohprofiler", "ioh"
    cli(*bench, "--out", "out")
    cli(*export)
    before = Path("ioh/abc/IOHprofiler_f1_step.json").read_text()
    cli(*bench, "--out", "out", "--seed", 2)
    assert "holds other files" in cli(*export, code=2).stderr
    assert Path("ioh/abc/IOHprofiler_f1_step.json").read_text() == before
    cli("score", PAPER, "--out", "out", "--no-plots")
    assert "takes the trials of run or bench" in cli(*export, code=2).stderr
