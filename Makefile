PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: lab test

# In a container the only user is often root. For others the flag changes nothing.
lab: $(VENV)/.lab
	$(BIN)/jupyter lab --allow-root notebooks/01-quick-start.ipynb $(LAB_OPTIONS)

# The browser's tests run alone: it paints in software, and needs the cores.
test: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python tests/browser/chromium.py
	OMP_NUM_THREADS=1 $(BIN)/pytest -m "not browser" --numprocesses 2 --dist loadfile
	$(BIN)/pytest -m browser

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# A stamp for each extra, so that a change of dependencies installs again.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
