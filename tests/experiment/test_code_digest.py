"""The hash of a user's function changes with all that it depends on, and with nothing else."""

import sys

import pytest

import etvsched
from etvsched.experiment.batches.code_digest import code_digest
from tests.support import PAPER

NOTEBOOK = """\
import functools, threading
import numpy as np, pandas as pd
STEP, WEIGHTS, NAMES, unused = 0.5, np.ones(3), {"a", "b"}, 1
FRAME = pd.DataFrame({"w": [1.0], "name": ["a"]})
rng, lock = np.random.default_rng(), threading.Lock()
OPTIONS = {"inner": [1, {"deep": 2}]}
@functools.lru_cache
def cached(): return 1
class Base:
    rate = 1
    @staticmethod
    def fixed(): return 1
    @property
    def size(self): return 1
class Model(Base): pass
model = Model()
model.itself, model.bias = model, 0
def helper(scale=1):
    return [STEP for _ in WEIGHTS], NAMES, FRAME, OPTIONS, cached(), model, rng, lock
def f(): return helper()
"""


def digest_after(*cells):
    scope = {"__name__": "__main__"}
    for number, source in enumerate([NOTEBOOK, *cells]):
        exec(compile(source, f"<cell {len(cells)} {number}>", "exec"), scope)
    return code_digest(scope["f"])


@pytest.mark.parametrize(
    "edit",
    [
        "STEP = 0.05",
        "WEIGHTS[1] = 2",
        "NAMES.add('c')",
        "FRAME.loc[0, 'w'] = 2.0",
        "FRAME.loc[0, 'name'] = 'b'",
        "OPTIONS['inner'][1]['deep'] = 3",
        "cached = functools.lru_cache(lambda: 2)",
        "Base.rate = 2",
        "Base.fixed = staticmethod(lambda: 2)",
        "Base.size = property(lambda self: 2)",
        "model.bias = 1",
        "helper.__defaults__ = (2,)",
        "def helper(): return 1",
    ],
)
def test_an_edit_in_a_notebook_changes_it(edit):
    assert digest_after(edit) != digest_after()


@pytest.mark.parametrize("cell", ["", "unused = 2", "rng.random()", "f()", "\n\n" + NOTEBOOK])
def test_what_cannot_change_a_trial_leaves_it(cell):
    assert digest_after(cell) == digest_after()


def test_an_edit_to_a_file_that_it_imports_later_changes_it(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "lazily.py").write_text("import further")
    digests = set()
    for value in 1, 2, 2:
        (tmp_path / "further.py").write_text(f"STEP = {value}")
        digests.add(digest_after("def f(): import lazily"))
    assert len(digests) == 2 and "lazily" not in sys.modules


@pytest.mark.filterwarnings("ignore:.*two retrievals")
def test_run_resumes_until_a_helpers_global_is_edited(tmp_path):
    scope = {"__name__": "__main__", "CALLS": 2}
    exec("def points(x): return [x] * CALLS\ndef f(cost, x, *_): cost(points(x))", scope)
    study = etvsched.load(PAPER, {"experiment.runs": 1})

    def trial():
        return etvsched.run(study, algorithms=scope["f"], out=tmp_path)["trials"][0]

    assert trial() == trial()  # its seconds too, so it has not run again
    scope["CALLS"] = 3
    assert trial()["evaluations"] == 3
