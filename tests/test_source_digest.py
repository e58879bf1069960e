"""The hashes of the source must cover every file that a result depends on."""

import shutil
import sys
from pathlib import Path

import grimp
import pytest

from etvsched import source_digest
from etvsched.experiment import fingerprint
from etvsched.experiment.cases.case import Case
from etvsched.source_digest import ROOT, source_files
from tests.support import PAPER


def file_of(module):
    place = ROOT.parent.joinpath(*module.split("."))
    return place / "__init__.py" if place.is_dir() else place.with_suffix(".py")


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """A copy of the package, and a function that gives its solver code as it then is."""
    root = tmp_path / "etvsched"
    shutil.copytree(ROOT, root, ignore=shutil.ignore_patterns("__pycache__"))
    for module in source_digest, fingerprint:
        monkeypatch.setattr(module, "ROOT", root)

    def solver_code():
        source_digest._text.cache_clear()
        source_digest._imported_by.cache_clear()
        return fingerprint.solver_code.__wrapped__()

    return root, solver_code


def test_every_import_that_a_real_parser_finds_is_followed():
    graph = grimp.build_graph("etvsched", cache_dir=None)
    for module in graph.modules:
        needed = {file_of(each) for each in graph.find_modules_directly_imported_by(module)}
        assert needed <= set(source_digest._imported_by(file_of(module))), module


def test_the_solver_code_does_not_depend_on_the_path(copied):
    _, solver_code = copied
    copy = solver_code()
    with pytest.MonkeyPatch.context() as original:
        for module in source_digest, fingerprint:
            original.setattr(module, "ROOT", ROOT)
        assert solver_code() == copy


@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("fleet/rail.py", True),
        ("storage/rack.py", True),
        ("swarm/pso.py", True),
        ("compiled/machine_code.py", True),
        ("experiment/cases/case.py", True),
        ("a_new_package/deep/within.py", True),
        ("a_new_module.py", True),
        ("report/formats/latex.py", False),
        ("cli/screen.py", False),
    ],
)
def test_which_edits_change_the_solver_code(copied, file, counts):
    root, solver_code = copied
    before = solver_code()
    (root / file).parent.mkdir(parents=True, exist_ok=True)
    with (root / file).open("a") as source:
        source.write("# edited\n")
    assert (solver_code() != before) == counts


def test_solver_code_reads_no_other_kind_of_file():
    folders = {path.parent for path in source_files(*fingerprint.solver_parts())} - {ROOT}
    assert {path.suffix for at in folders for path in at.iterdir() if path.is_file()} == {".py"}


@pytest.mark.parametrize(
    "command",
    [
        ("run", PAPER, "--algorithms", "pso,abc,jso", "--runs", 1),
        ("simulate", PAPER, "--set", "model.cycle=physical"),
        ("bench", "cec", "--dim", 2, "--rotate", "--algorithms", "pso", "--runs", 1),
    ],
    ids=lambda command: command[0],
)
def test_all_that_runs_in_a_trial_is_solver_code(cli, monkeypatch, command):
    seen, run = set(), Case.run

    def watched(*arguments):
        sys.setprofile(lambda frame, *_: seen.add(frame.f_code.co_filename))
        try:
            return run(*arguments)
        finally:
            sys.setprofile(None)

    def in_this_process(trials, *_):
        for trial, case in trials.items():
            run(case, trial)  # any compiling is done unwatched, which is quicker
            yield watched(case, trial)

    monkeypatch.setattr("etvsched.experiment.running.batch.run_on_pool", in_this_process)
    cli(*command, "--evaluations", 300, "--no-plots")
    ours = {path for path in map(Path, seen) if ROOT in path.parents}
    assert len(ours) > 10
    assert ours <= set(source_files(*fingerprint.solver_parts()))
