PYTHON ?= python3

# An active conda environment made from environment.yml takes the place of .venv.
ifeq ($(shell test -n "$$CONDA_PREFIX" && test -x "$$CONDA_PREFIX/bin/topofate" && echo yes),yes)
PY := "$(CONDA_PREFIX)/bin/python"
READY :=
else
PY := .venv/bin/python
READY := .venv/.ready
export JUPYTER_PATH := $(CURDIR)/.venv/share/jupyter
endif

.DEFAULT_GOAL := help
.PHONY: reproduce test lab book bench refresh clean help

reproduce: $(READY) ## Rebuild every figure and table from data/raw/
	$(PY) -m topofate reproduce

test: $(READY) ## Run ruff, mypy, the tests, and nbval on the stored notebooks
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy
	$(PY) -m pytest -n 2 --dist loadfile -rs --nbval --nbval-current-env \
		--nbval-sanitize-with tests/nbval.cfg tests src notebooks

lab: $(READY) ## Open the notebooks in JupyterLab
	$(PY) -m jupyterlab notebooks/00_start_here.ipynb --ServerApp.root_dir=.

book: $(READY) ## Build the HTML book in build/book/
	$(PY) book/build.py

bench: $(READY) ## Time the rebuild, Level III and screening
	$(PY) benchmarks/rebuild.py
	$(PY) benchmarks/level_three.py
	$(PY) benchmarks/screening.py

refresh: reproduce ## For maintainers: store fresh outputs in notebooks/
	$(PY) scripts/store_outputs.py

clean: ## Remove build/ and the caches
	rm -rf build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find . -name .venv -prune -o -name __pycache__ -prune -exec rm -rf {} +

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-10s %s\n", $$1, $$2}' Makefile

.venv/.ready: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("topofate needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing the locked packages into .venv; this takes a few minutes, once."
	$(PY) -m pip install -q --no-deps -r requirements.lock
	$(PY) -m pip install -q --no-deps --no-build-isolation -e .
	$(PY) -m pip check
	touch $@
