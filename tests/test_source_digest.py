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


def forget_the_source():
    for remembering in source_digest.all_modules, source_digest._text, source_digest._imported_by:
        remembering.cache_clear()


def solver_code_at(root):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source_digest, "ROOT", root)
        forget_the_source()
        try:
            return fingerprint.solver_code.__wrapped__()
        finally:
            forget_the_source()


@pytest.fixture
def copied(tmp_path):
    return shutil.copytree(ROOT, tmp_path / "etvsched", ignore=shutil.ignore_patterns("*.pyc"))


def test_every_import_that_a_real_parser_finds_is_followed():
    graph = grimp.build_graph("etvsched", cache_dir=None)
    for module in graph.modules - {"etvsched"}:
        needed = {file_of(each) for each in graph.find_modules_directly_imported_by(module)}
        assert needed <= set(source_files(module.removeprefix("etvsched."))), module


def test_the_solver_code_does_not_depend_on_the_path(copied):
    assert solver_code_at(copied) == solver_code_at(ROOT)


@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("model/rail.py", True),
        ("solvers/slots/problem.py", True),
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
    (copied / file).parent.mkdir(parents=True, exist_ok=True)
    with (copied / file).open("a") as source:
        source.write("# edited\n")
    assert (solver_code_at(copied) != solver_code_at(ROOT)) == counts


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

    monkeypatch.setattr("etvsched.experiment.running.executor.run_on_pool", in_this_process)
    cli(*command, "--evaluations", 300, "--no-plots")
    ours = {path for path in map(Path, seen) if ROOT in path.parents}
    assert len(ours) > 10
    assert ours <= set(source_files(*fingerprint.solver_parts()))
