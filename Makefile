PYTHON ?= python3
PROJECT ?= demo
OUT ?= out
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
LOWEST := .venv-lowest

.PHONY: run ui test lint generated lowest

run: .venv/.installed
	@$(BIN)/countycast run "$(PROJECT)" --out "$(OUT)"

ui: .venv/.installed
	@$(BIN)/countycast ui "$(PROJECT)" --out "$(OUT)"

test: lint
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generated: .venv/.installed
	$(BIN)/python -m raw.make_demo
	$(BIN)/python -m countycast.report.dictionary > docs/tables.md

# The wheel, built and run on the lowest versions that pyproject.toml allows.
lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-build-isolation --no-index .
	$(LOWEST)/bin/python -I tests/lowest/trial.py

$(LOWEST)/.installed: pyproject.toml tests/lowest/pins.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tests/lowest/pins.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -r $(LOWEST)/pins.txt
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "countycast needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing countycast into .venv (once, about a minute)"
	@$(INSTALL) -e .
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ .venv/.installed
