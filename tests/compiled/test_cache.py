"""On a copy of the package with small kernels of its own, in real processes."""

import os
import shutil
import subprocess
import sys

import pytest

from etvsched.source_digest import ROOT

FILES = {
    "constant.py": "FACTOR = 2\n",
    "unrelated.py": "",
    "step.py": """
from etvsched.compiled.kernels import dispatch_on_class, inline
from etvsched.toy.constant import FACTOR

@inline
def scaled(x): return FACTOR * x

@dispatch_on_class
def offset(shape): return 0
""",
    "shape.py": """
from typing import NamedTuple

class Shape(NamedTuple):
    size: int
    def offset(self): return self.size + 100
""",
    "main.py": """
from etvsched.compiled.kernels import kernel
from etvsched.toy.step import offset, scaled

@kernel
def answer(shape, x): return scaled(x) + offset(shape)
""",
}
ASK = """
import sys
from etvsched.compiled.kernels import on_compile
from etvsched.toy.main import answer
from etvsched.toy.shape import Shape

assert "numba" not in sys.modules
compiled = []
with on_compile(compiled.append):
    print(answer(Shape(1), 10), "compiled" if compiled else "loaded")
"""


class Site:
    def __init__(self, path):
        self.path = path

    def start(self, **variables):
        env = {**os.environ, "PYTHONPATH": str(self.path)}
        env |= {"NUMBA_CACHE_DIR": str(self.path / "cache"), **variables}
        command = sys.executable, "-c", ASK
        return subprocess.Popen(command, cwd=self.path, env=env, stdout=subprocess.PIPE, text=True)

    def ask(self, **variables):
        return self.start(**variables).communicate()[0].strip()

    def edit(self, name, old, new):
        file = self.path / "etvsched/toy" / name
        file.write_text(file.read_text().replace(old, new))

    @property
    def entries(self):
        return list(self.path.glob("cache/etvsched-kernels/*"))


@pytest.fixture(scope="module")
def first_site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"))
    shutil.copytree(ROOT, site.path / "etvsched", ignore=shutil.ignore_patterns("__pycache__"))
    (site.path / "etvsched/toy").mkdir()
    for name, text in FILES.items():
        (site.path / "etvsched/toy" / name).write_text(text)
    together = [site.start(), site.start()]
    assert sorted(each.communicate()[0] for each in together) == ["121 compiled\n", "121 loaded\n"]
    return site


@pytest.fixture
def site(first_site, tmp_path):
    """With a warm cache, as a CI system restores it: in another place, and with new dates."""
    return Site(shutil.copytree(first_site.path, tmp_path / "site", copy_function=shutil.copy))


def test_only_an_edit_that_a_kernel_can_reach_compiles_it_again(site):
    site.edit("unrelated.py", "", "# edited")
    assert site.ask() == "121 loaded"
    site.edit("constant.py", "2", "3")
    assert site.ask() == "131 compiled"
    site.edit("shape.py", "100", "500")  # which the kernel's file does not import
    assert site.ask() == "531 compiled"


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[:-100], lambda whole: whole[:999] + b"?" + whole[999:]],
    ids=["empty", "cut", "changed"],
)
def test_a_damaged_entry_is_compiled_again_and_replaced(site, damage):
    (entry,) = site.entries
    entry.write_bytes(damage(entry.read_bytes()))
    assert (site.ask(), site.ask()) == ("121 compiled", "121 loaded")
    assert site.entries == [entry]


def test_an_entry_that_cannot_be_replaced_does_no_harm(site):
    (entry,) = site.entries
    entry.unlink()
    entry.mkdir()
    assert site.ask() == "121 compiled"
    assert site.entries == [entry]


def test_numba_disable_jit_leaves_our_kernels_alone(site):
    assert site.ask(NUMBA_DISABLE_JIT="1") == "121 loaded"
    shutil.rmtree(site.path / "cache")
    assert site.ask(NUMBA_DISABLE_JIT="1") == "121 compiled"


def test_another_processor_gets_its_own_entry(site):
    assert site.ask(NUMBA_CPU_NAME="generic") == "121 compiled"
    assert len(site.entries) == 2
