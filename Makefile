PYTHON ?= python3
BIN := .venv/bin
# Many tests start a Python of their own, which would otherwise compile the package each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: example quick test test-consumers lint

example: .venv/.installed
	$(BIN)/cis2gtfs convert examples/timetable --stations examples/stations.csv \
		--rail-network examples/rail-network.geojson --today 2026-12-13 -o out

quick: .venv/.installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 -m "not slow"

test: .venv/.installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4

test-consumers: .venv/.installed-dev
	$(BIN)/python tests/consumers/java.py
	$(BIN)/pytest -n 2 tests/consumers

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e '.[dev]'
	touch $@ .venv/.installed
