# Every target sets up .venv first. PYTHON must be 3.11 to 3.14.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c .ci/constraints.txt

.PHONY: run test lint benchmark reproduce

run: .venv/core.installed
	$(BIN)/etvsched run configs/paper.yaml

# Bytecode and kernels are built first, so that no test waits for another to build them.
test: .venv/dev.installed
	$(BIN)/python -m compileall -q etvsched
	$(BIN)/etvsched compile
	$(BIN)/pytest --numprocesses=auto --dist=worksteal

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# ONLY=commands runs one part; tests/benchmarks/__main__.py lists them.
benchmark: .venv/benchmark.installed
	$(BIN)/python -m tests.benchmarks $(ONLY)

# CHECKS=all, or names from results/paper/renew.py, runs our own checks of the paper too.
reproduce: .venv/core.installed
	$(BIN)/etvsched reproduce
	$(BIN)/python results/paper/renew.py $(CHECKS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("etvsched needs Python 3.11 to 3.14: make PYTHON=python3.11" if not (3, 11) <= sys.version_info < (3, 15) else 0)'
	$(PYTHON) -m venv .venv

.venv/core.installed: pyproject.toml .ci/constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/%.installed: pyproject.toml .ci/constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	@touch $@
