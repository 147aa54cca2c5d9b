PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml setup.py $(wildcard cext/*)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: run test lint clean

run: .venv/has-package
	$(BIN)/python -m deap_mcgrp.run

test: .venv/has-test
	$(BIN)/python -m pytest

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint cext  # it runs pycodestyle by name
	$(BIN)/mypy

clean:
	rm -rf .venv build *.egg-info deap_mcgrp/_native/*.so

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

# Each install compiles the kernels, so a larger one also counts for those that it includes.
.venv/has-package: $(SOURCES) | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/has-test: $(SOURCES) | $(BIN)/python
	$(INSTALL) '.[test]'
	@touch $@ .venv/has-package

.venv/has-dev: $(SOURCES) | $(BIN)/python
	$(INSTALL) '.[dev]'
	@touch $@ .venv/has-test .venv/has-package
