"""After `etvsched compile`, no command compiles a kernel of ours."""

import json
import os
import re
import shutil
import subprocess
import sys

from etvsched.compiled.folders import writable_folder
from tests.support import ROOT

# The cache that the tests share may hold more than `compile` builds, so ask what it did build.
COMPILE_AND_LIST = """
import gc, json
from etvsched.cli import app
from etvsched.compiled.cache import entry_of
from etvsched.compiled.kernels import Kernel

app(["compile"], standalone_mode=False)
kernels = [each for each in gc.get_objects() if type(each) is Kernel]
print(json.dumps([entry_of(k.py_func, s).name for k in kernels for s in k.dispatcher.signatures]))
"""
RUN_ALL = """
import json, sys
from etvsched.cli import app

for command in json.load(sys.stdin):
    assert not app(command.split(), standalone_mode=False), command
"""
OWN_CODE = """
def cost(x): return abs(x).sum()
"""
FEW = "--runs 1 --evaluations 300 --no-plots --algorithms pso,abc,fdabc,pfdabc,rmdabc,jso"
PUBLISHED = "--set solver.rules=published"
BRIEFLY = "--time-limit 0.3"
TERMINALS = [
    "configs/paper.yaml",
    "configs/xinzheng.yaml --tasks timed.csv",
    "configs/xinzheng.yaml --tasks few.csv",
    "configs/fleet.yaml",
    "configs/fleet.yaml --tasks few.csv",
    "configs/fleet.yaml --tasks loads.csv --set stock=[] --set model.slot_order=listed",
    "configs/xinzheng.yaml --tasks loads.csv --set stock=[]",
]
FUNCTIONS = ["", "--shift --rotate", "--objective own:cost --bounds -1 1", "--suite cec2022"]
COMMANDS = [
    "generate configs/xinzheng.yaml --size 90 --rate 45 --out timed.csv",
    "generate configs/xinzheng.yaml --size 5 --rate 90 --out few.csv",
    "generate configs/xinzheng.yaml --size 12 --loads --set stock=[] --out loads.csv",
    *(f"solve {terminal} {BRIEFLY}" for terminal in TERMINALS),
    *(f"run {terminal} {BRIEFLY} {FEW},dabc" for terminal in TERMINALS),
    *(f"run {terminal} {BRIEFLY} {FEW} {PUBLISHED}" for terminal in TERMINALS),
    *(f"score {terminal} {BRIEFLY} --max-gap 1e9" for terminal in TERMINALS[:3]),
    *(
        f"simulate {terminal} {BRIEFLY} --evaluations 50 --no-plots --algorithms abc,pso,jso,dabc"
        for terminal in TERMINALS[2:]
    ),
    *(f"bench cec --dim 10 {functions} {FEW}" for functions in FUNCTIONS),
    *(f"bench cec --dim 10 {functions} {FEW} {PUBLISHED}" for functions in FUNCTIONS),
]


def python(script, text="", **options):
    command = sys.executable, "-c", script
    done = subprocess.run(command, input=text, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr[-3000:]
    return done


def test_after_compile_no_command_compiles(tmp_path):
    done = python(COMPILE_AND_LIST, cwd=ROOT)
    assert f"All kernels are in {writable_folder()}" in done.stderr
    built = set(json.loads(done.stdout))
    marked = {
        ".".join([*path.relative_to(ROOT / "etvsched").with_suffix("").parts, name])
        for path in ROOT.glob("etvsched/**/*.py")
        for name in re.findall(r"^@\w*kernel\ndef (\w+)", path.read_text(), re.MULTILINE)
    }
    assert {name.rpartition("-")[0] for name in built} == marked

    cache = tmp_path / "cache/etvsched-kernels"
    cache.mkdir(parents=True)
    for name in built:
        shutil.copy(writable_folder() / name, cache)
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    (tmp_path / "own.py").write_text(OWN_CODE)
    env = {**os.environ, "NUMBA_CACHE_DIR": str(cache.parent), "PYTHONPATH": str(ROOT)}
    done = python(RUN_ALL, json.dumps(COMMANDS), cwd=tmp_path, env=env)
    assert {path.name for path in cache.iterdir()} == built
    assert "Compiling" not in done.stderr


def test_compile_needs_a_folder(cli, monkeypatch):
    monkeypatch.setattr("etvsched.experiment.running.kernels.writable_folder", lambda: None)
    assert "name one in NUMBA_CACHE_DIR" in cli("compile", code=2).stderr
