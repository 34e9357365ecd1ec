# Every target sets up .venv first. It needs Python 3.11 or later.
PYTHON ?= python3
CASE ?= jacksboro
BIN := .venv/bin
PYTEST := pytest --numprocesses 2 --dist loadfile

.PHONY: run test test-all test-oldest lint docs validate benchmark race

run: .venv/installed
	$(BIN)/oroshi run $(CASE)

# SLOW=1 adds the slow tests.
test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/$(PYTEST) -m "not long$(if $(SLOW),, and not slow)"

# Also the long tests, which CI has no time for.
test-all: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/$(PYTEST)

# On the lowest version of each library that setup.cfg allows.
test-oldest:
	$(PYTHON) -m venv .venv-oldest
	sed -n '/^install_requires/,/^$$/s/^ *\(.*\)>=\([^,;]*\).*/\1==\2/p' setup.cfg > .venv-oldest/constraints.txt
	.venv-oldest/bin/pip install --quiet --constraint .venv-oldest/constraints.txt --editable ".[dev,mpi,wakes]"
	OPENBLAS_NUM_THREADS=1 .venv-oldest/bin/$(PYTEST)

# mypy names the package after its folder, so it checks the source through a link called oroshi.
lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	link=$$(mktemp -d) && ln -s "$(CURDIR)" $$link/oroshi && cd $$link && \
	"$(CURDIR)/$(BIN)/mypy" --config-file oroshi/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" oroshi; \
	status=$$?; rm $$link/oroshi; rmdir $$link; exit $$status

# The manual, as a site in build/manual.
docs: .venv/installed
	$(BIN)/python docs/generate.py
	$(BIN)/mkdocs build

validate: .venv/installed
	$(BIN)/oroshi validate

benchmark: .venv/installed
	$(BIN)/python benchmarks/costs.py
	$(BIN)/python benchmarks/sectors.py --release --error butte
	$(BIN)/python benchmarks/farm.py

race: .venv/installed
	$(BIN)/python benchmarks/race.py
	$(BIN)/python benchmarks/eddies.py

.venv/installed: setup.cfg pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev,mpi,wakes]"
	touch $@
