PYTHON ?= python3
BIN := .venv/bin
export OPENBLAS_NUM_THREADS = 1

.PHONY: run test quick lint bench sweep load screenshots

run: .venv/run.done  ## Start the dashboard. Pass Streamlit's flags as FLAGS="--server.port 8600".
	$(BIN)/python app.py $(FLAGS)

test: .venv/dev.done
	$(BIN)/python -m pytest -n 2 --dist loadfile $(FLAGS)

quick: .venv/dev.done  ## The tests that need no browser, server or long computation
	$(BIN)/python -m pytest -n 2 --dist loadfile --ignore=tests/browser -m "not slow" $(FLAGS)

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev.done .venv-peers/done  ## The figures of docs/maintainer/performance.md
	$(BIN)/python -m tests.benchmarks $(FLAGS)

sweep: .venv/dev.done  ## 10,000 random centres
	$(BIN)/python -m tests.sweep $(FLAGS)

load: .venv/dev.done  ## Twenty visitors at once, on loopback
	$(BIN)/python -m tests.benchmarks.visitors $(FLAGS)

screenshots: .venv/dev.done  ## The pictures in the README and the docs
	$(BIN)/python -m tests.screenshots

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Holdtime needs Python 3.11 or later.")'
	$(PYTHON) -m venv .venv

.venv/run.done: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/dev.done: tests/requirements.txt .venv/run.done
	$(BIN)/python -m pip install --quiet -r requirements.txt -r tests/requirements.txt
	touch $@

# LINE holds pandas below 3, so the programs that we compare with get an environment of their own.
.venv-peers/done: tests/benchmarks/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet -r $<
	touch $@
