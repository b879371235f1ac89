PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Python compiles the few modules that are imported, so pip need not compile them all.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo view test verify lint wheel lowest bench bench-view bench-scale

demo: $(VENV)/.base
	@echo "Running two million agents. The first run also compiles the loops for this machine."
	$(BIN)/weber run scenarios/stable-landscape.toml --force

view: $(VENV)/.view
	$(BIN)/weber view

test: $(VENV)/.test
	$(PYTEST) -m "not slow"

verify: $(VENV)/.test
	$(PYTEST) -m slow

lint: $(VENV)/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: $(VENV)/.dev
	.ci/check-wheel $(abspath $(BIN))/python

lowest: | $(BIN)/python
	.ci/check-lowest $(abspath $(BIN))/python

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.everyday
	$(BIN)/python -m benchmarks.compare

bench-view: $(VENV)/.test
	$(BIN)/python -m benchmarks.view

bench-scale: $(VENV)/.bench
	$(BIN)/python -m benchmarks.release
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.sweep
	$(BIN)/python -m benchmarks.inference speed

$(BIN)/python:
	@echo "Making a virtual environment in $(VENV)."
	@$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	@echo "Installing weber-particles, with NumPy, Numba, pandas and the rest. This happens once, and takes about a minute."
	@$(INSTALL) .
	@touch $@

# .view, .test, .dev and .bench each stand for the extra of that name.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	@echo "Installing weber-particles with its '$*' extra. This happens once, and takes a minute or two."
	@$(INSTALL) ".[$*]"
	@touch $@
