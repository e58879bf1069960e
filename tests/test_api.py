import pytest

import etvsched
from tests.support import PAPER, XINZHENG_CONFIG, results_in

pytestmark = pytest.mark.filterwarnings("ignore:.*two retrievals")


def test_the_public_names():
    names = "InputError Minimum RunError Study __version__ load minimize open_results run"
    names += " score simulate solve"
    assert dir(etvsched) == names.split()
    assert all(getattr(etvsched, name) for name in dir(etvsched))


def test_load_score_and_solve():
    with pytest.warns(UserWarning, match="two retrievals"):
        study = etvsched.load(XINZHENG_CONFIG, {"model.gates": "nearest", "model.start_time": None})
    assert etvsched.score(study)["total_time"] == pytest.approx(7500.358, abs=1e-3)
    assert etvsched.score(study, range(1, 61)) == etvsched.score(study)
    best = etvsched.solve(study)
    assert best["objective"] == pytest.approx(4743.438, abs=1e-3)
    assert etvsched.score(study, best["route"])["objective"] == best["objective"]
    with pytest.raises(etvsched.InputError, match="leaves out"):
        etvsched.score(study, ["1"])


def test_run_gives_what_the_command_gives(cli, tmp_path):
    study = etvsched.load(PAPER, {"solver.iterations": 3, "solver.algorithms": ["abc", "pso"]})
    in_memory = etvsched.run(study)
    assert not list(tmp_path.iterdir())
    etvsched.run(study, out="api", workers=1)
    cli("run", PAPER, "--iterations", 3, "--algorithms", "abc,pso", "--out", "cli", "--no-plots")
    assert results_in("api") == results_in("cli")
    assert [str(t["result"]) for t in in_memory["trials"]] == [
        r["result"] for r in results_in("cli")
    ]
