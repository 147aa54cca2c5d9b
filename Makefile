PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml setup.py $(wildcard cext/*)

.PHONY: run test lint clean

run: .venv/built
	$(BIN)/python -m deap_mcgrp.run

test: .venv/built .venv/test
	$(BIN)/python -m pytest

lint: .venv/built .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint cext
	$(BIN)/mypy

clean:
	rm -rf .venv build *.egg-info deap_mcgrp/_native/*.so

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/built: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/test .venv/dev: pyproject.toml | .venv/built
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$(@F)]'
	@touch $@
