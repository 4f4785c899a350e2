PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-postgres lint bench

demo: .venv/.base
	$(BIN)/mci-gateway demo

# Many tests start the gateway afresh, and wait on it, so compile first and run four at once.
test: .venv/.test
	$(BIN)/python -m compileall -q gateway parsers
	$(BIN)/pytest --quiet --numprocesses 4 --dist loadfile -m "not again_on_postgres"

test-postgres: .venv/.test
	$(BIN)/pytest --quiet --numprocesses 3 tests/conversations -m again_on_postgres

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m tests.benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# Each stamp says that the project is installed, with those extras.
.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
