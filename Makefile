# Each target sets up .venv first. README.md gives the same commands without make.

PYTHON ?= python3
PY := .venv/bin/python

# The matrices here are small: threads only compete with the test workers.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
export PIP_DISABLE_PIP_VERSION_CHECK := 1

# nbval runs a notebook's cells in order, so a file's tests must stay with one worker. The files
# are taken in the order given, which puts the slowest first.
PYTEST := $(PY) -m pytest -n 2 --dist loadfile --no-loadscope-reorder --durations=15
LIBRARIES := hivlib hivcourse tests/library tests/course

.PHONY: book test test-all test-site test-commands test-floors test-newest lab edit lint lint-js \
	refresh handouts assignments marks slides pdf bench clean

book: .venv/.installed
	$(PY) -m tools.build

test: .venv/.installed
	$(PYTEST) --nbval -m "not slow"

# All that `make test` leaves out. The three targets after it are its parts.
test-all: .venv/.extras
	$(MAKE) --no-print-directory -j 2 pdf test-floors
	$(PYTEST) -m slow tests/commands tests/browser tests/tools $(LIBRARIES)

test-site: .venv/.extras
	$(PYTEST) -m slow tests/browser tests/tools $(LIBRARIES)

test-commands: .venv/.extras pdf
	$(PYTEST) tests/commands

# The libraries' quick tests, on the oldest versions that pyproject.toml allows, and on the newest.
test-floors test-newest: test-%: .venv-%/.installed
	.venv-$*/bin/python -m pytest -m "not slow" --disable-warnings $(LIBRARIES)

lab: .venv/.installed
	$(PY) -m tools.lab $(OPTIONS)

# For authors: the chapters' sources, in book/.
edit: .venv/.installed
	$(PY) -m tools.extras lab
	$(PY) -m jupyterlab --LabApp.default_url=/lab/tree/book $(OPTIONS)

# mypy reads the types of all that the tools import.
lint: .venv/.extras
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
unexport SEED CLASS FROM COURSE GRADEBOOK COLUMN
assignments: export GIVEN_SEED = $(value SEED)
assignments: export GIVEN_CLASS = $(value CLASS)
assignments: .venv/.installed
	$(PY) -m tools.assignments --seed="$$GIVEN_SEED" --class="$$GIVEN_CLASS"

marks: export GIVEN_FROM = $(value FROM)
marks: export GIVEN_COURSE = $(value COURSE)
marks: export GIVEN_GRADEBOOK = $(value GRADEBOOK)
marks: export GIVEN_COLUMN = $(value COLUMN)
marks: .venv/.installed
	$(PY) -m tools.marks "$$GIVEN_FROM" --course="$$GIVEN_COURSE" \
		--gradebook="$$GIVEN_GRADEBOOK" --column="$$GIVEN_COLUMN"

slides: .venv/.installed
	$(PY) -m tools.slides

pdf: .venv/.installed
	$(PY) -m tools.pdf

bench: .venv/.extras
	$(PY) -m tests.benchmarks.simulation
	$(PY) -m tests.benchmarks.optimal_control
	$(PY) -m tests.benchmarks.explorers
	$(PY) -m tests.benchmarks.weight
	$(PY) -m tests.benchmarks.population

# The assignments stay: their folder may hold submissions and marks.
clean:
	[ ! -d _build ] || find _build -mindepth 1 -maxdepth 1 ! -name 'assignments*' -exec rm -rf {} +

# Python compiles a module when it is first imported, and most of them never are. Some machines
# forbid it to keep the result, which would add seconds to every notebook.
unexport PYTHONDONTWRITEBYTECODE
INSTALL := -m pip install --quiet --no-compile

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name it, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(PY) $(INSTALL) -r requirements.txt
	touch $@

.venv/.extras: $(wildcard tools/requirements/*.txt) .venv/.installed
	$(PY) -m tools.extras
	touch $@

# Each "name>=floor" becomes name==floor. The test tools keep their usual versions.
.venv-floors/.installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	grep -oE '[a-z-]+>=[0-9.]+' pyproject.toml | grep -v hatchling | sed 's/>=/==/' > $(@D)/pins.txt
	grep -E '^(hypothesis|nbval|pytest|beautifulsoup4)==' requirements.txt >> $(@D)/pins.txt
	$(@D)/bin/python $(INSTALL) -r $(@D)/pins.txt -e .
	touch $@

.venv-newest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python $(INSTALL) hypothesis nbval pytest beautifulsoup4 -e ".[pandas,sbml]"
	touch $@
