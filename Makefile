PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow lint

run: .venv/.base
	$(BIN)/python -m nrpkit solver=eda eda.init=pls instance=nrp50 budget=0.5

test: .venv/.test
	$(BIN)/pytest -n auto --maxprocesses 4

test-slow: .venv/.test
	$(BIN)/pytest -n auto --maxprocesses 4 -m slow

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=plugins $(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
