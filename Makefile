# Each target sets up what it needs, in .venv.
PYTHON ?= python3
BIN = .venv/bin
# For test-versions: the oldest Python that is supported, and the newest on the PATH.
OLDEST_PYTHON ?= python3.11
NEWEST_PYTHON ?= $(shell for n in $$(seq 20 -1 11); do python3.$$n -c '' 2>/dev/null && echo python3.$$n && break; done)
# What to test, as pytest takes it: make test TESTS=tests/ground
TESTS ?=


.PHONY: demo docs test lint verify keys jobs run-tests test-versions test-oldest test-newest

demo: .venv/.core
	$(BIN)/consol demo demo

test: .venv/.tools
	$(MAKE) run-tests IN=.venv

# The sample is run first, so that the workers find its code compiled. Each file stays on one worker, with its fixtures.
run-tests:
	$(IN)/bin/python -m consol_core run sample_site/site.toml --out $(IN)/sample-results
	$(IN)/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(TESTS)

test-versions: test-oldest test-newest

test-oldest:
	$(OLDEST_PYTHON) -m venv --clear .venv-oldest
	.venv-oldest/bin/python .ci/oldest.py > .venv-oldest/constraints.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/constraints.txt --editable ".[test]"
	NUMBA_CACHE_DIR=$(CURDIR)/.venv-oldest/compiled $(MAKE) run-tests IN=.venv-oldest

test-newest:
	$(NEWEST_PYTHON) -m venv --clear .venv-newest
	.venv-newest/bin/python -m pip install --quiet --editable ".[test]"
	$(MAKE) run-tests IN=.venv-newest

lint: .venv/.tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/bandit --quiet --recursive qgis_plugin

docs: .venv/.docs
	rm -rf build/manual
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs . build/manual

verify: .venv/.tools
	$(BIN)/python -m tests.verification

jobs: .venv/.tools
	$(BIN)/python -m tests.jobs

keys: .venv/.tools
	$(BIN)/python -m tests.site.generated

.venv/.core: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.tools: .venv/.core
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@

.venv/.docs: .venv/.core
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@
