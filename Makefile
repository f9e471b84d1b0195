# Each target sets up .venv first. README.md gives the same commands without make.

PYTHON ?= python3
PY := .venv/bin/python

# The matrices here are small: threads only compete with the test workers.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1

.PHONY: book test test-floors test-commands lab edit lint lint-js refresh handouts assignments slides pdf bench clean

book: .venv/.installed
	$(PY) -m tools.build

# nbval runs a notebook's cells in order, so a file's tests must stay with one worker.
test: .venv/.installed
	$(PY) -m pytest --nbval -n 2 --dist loadfile

# The library's own tests, on the oldest versions that pyproject.toml allows.
LIBRARY_TESTS := hivlib tests/library/control tests/course/data $(patsubst %,tests/test_%.py,\
	exercises lsoda model plots sbml simulation stability steady_states threads treatments widgets)

test-floors: .venv-floors/.installed
	CI= .venv-floors/bin/python -m pytest -n 2 --disable-warnings $(LIBRARY_TESTS)

# The lecturer's commands from end to end, and all that they write. Slow; pip needs a network.
test-commands: .venv/.installed
	$(PY) -m pytest -n 2 --dist loadfile tests/commands

lab: .venv/.installed
	$(PY) -m tools.lab $(OPTIONS)

# For authors: the chapters' sources, in book/.
edit: .venv/.installed
	$(PY) -m jupyterlab --LabApp.default_url=/lab/tree/book $(OPTIONS)

lint: .venv/.installed
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy
	.venv/bin/lint-imports --no-cache

lint-js:
	npm --prefix tools/js ci --no-audit --no-fund
	npm --prefix tools/js run lint

refresh: .venv/.installed
	$(PY) -m tools.refresh $(NOTEBOOKS)

handouts: .venv/.installed
	$(PY) -m tools.handouts

# By way of the environment, so that neither make nor the shell reads anything into them.
unexport SEED CLASS
assignments: export GIVEN_SEED = $(value SEED)
assignments: export GIVEN_CLASS = $(value CLASS)
assignments: .venv/.installed
	$(PY) -m tools.assignments --seed="$$GIVEN_SEED" --class="$$GIVEN_CLASS"

slides: .venv/.installed
	$(PY) -m tools.slides

pdf: .venv/.installed
	$(PY) -m tools.pdf

bench: .venv/.peers
	$(PY) -m tests.benchmarks.simulation
	$(PY) -m tests.benchmarks.optimal_control
	$(PY) -m tests.benchmarks.explorers
	$(PY) -m tests.benchmarks.weight
	$(PY) -m tests.benchmarks.population

# The assignments stay: their folder may hold submissions and marks.
clean:
	[ ! -d _build ] || find _build -mindepth 1 -maxdepth 1 ! -name 'assignments*' -exec rm -rf {} +

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name it, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet -r requirements.txt
	touch $@

.venv/.peers: tests/benchmarks/requirements.txt .venv/.installed
	$(PY) -m pip install --quiet -r requirements.txt -r tests/benchmarks/requirements.txt
	touch $@

# Each "name>=floor" becomes name==floor. The test tools keep their usual versions.
.venv-floors/.installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv --clear .venv-floors
	grep -oE '[a-z-]+>=[0-9.]+' pyproject.toml | grep -v hatchling | sed 's/>=/==/' > $(@D)/pins.txt
	grep -E '^(hypothesis|nbval|pytest|pytest-xdist|beautifulsoup4)==' requirements.txt >> $(@D)/pins.txt
	.venv-floors/bin/python -m pip install --quiet -r $(@D)/pins.txt -e .
	touch $@
