PYTHON ?= python3
BIN := .venv/bin
BROWSER_CODE := assets/components tests/javascript

.PHONY: run test lint compile

run: .venv/installed
	$(BIN)/gerry compile
	$(BIN)/gerry app

test: lint compile
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings $(BROWSER_CODE)
	$(BIN)/oxfmt --check $(BROWSER_CODE)
	$(BIN)/mypy

compile: .venv/installed-test
	$(BIN)/gerry compile

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install -e .
	touch $@

.venv/installed-test: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install -e ".[test]"
	touch $@
