# Each target sets up what it needs, in .venv.
PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test lint verify keys

demo: .venv/.core
	$(BIN)/consol demo demo

test: .venv/.tools
	$(BIN)/python -m pytest

lint: .venv/.tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/bandit --quiet --recursive qgis_plugin

verify: .venv/.tools
	$(BIN)/python -m tests.verification

keys: .venv/.tools
	$(BIN)/python -m tests.site.generated

.venv/.core: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.tools: .venv/.core
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@
