PYTHON ?= python3
PROJECT ?= demo
OUT ?= out
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run ui test lint generated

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
