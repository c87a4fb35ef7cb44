PYTHON ?= python3
SOAK ?= 1
BIN := .venv/bin

.PHONY: setup demo test soak lint bench

setup: .venv/.installed

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

demo: setup
	$(BIN)/tribrach demo --out build/demo

test: setup
	$(BIN)/pytest -n auto --dist worksteal

soak: setup
	$(BIN)/python -m pip install --quiet atheris
	TRIBRACH_SOAK=$(SOAK) $(BIN)/pytest -n auto --dist worksteal -rP tests/faults tests/mistakes

bench: setup
	PYTHONPATH=tests $(BIN)/python -m bench $(ONLY)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
