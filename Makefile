# Every target sets up .venv first. It needs Python 3.11 or later.
PYTHON ?= python3
CASE ?= jacksboro
BIN := .venv/bin
PYTEST := pytest --numprocesses 2 --dist loadfile

.PHONY: run test test-all test-wheel test-oldest lint docs validate benchmark race slurm windows

run: .venv/runs
	$(BIN)/oroshi run $(CASE)

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/$(PYTEST) -m "not slow"

test-all: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/$(PYTEST) --ignore tests/test_tutorials.py
	$(MAKE) test-wheel

# The tutorials, outside the checkout, from a wheel that has only the extra that each one names.
test-wheel: .venv/installed
	set -e; scratch=$$(mktemp -d); trap 'rm -rf $$scratch' EXIT; \
	mkdir $$scratch/source; git ls-files --cached --others --exclude-standard | tar -cT - | tar -xC $$scratch/source; \
	$(BIN)/python -m build --wheel --no-isolation --outdir $$scratch $$scratch/source >/dev/null; \
	$(PYTHON) -m venv $$scratch/venv; \
	for extra in "" mpi wakes; do \
	    $$scratch/venv/bin/pip install --quiet "$$(ls $$scratch/*.whl)$${extra:+[$$extra]}"; \
	    USERS_PYTHON=$$scratch/venv/bin/python $(BIN)/pytest tests/test_tutorials.py -k "$${extra:-no}_extra"; \
	done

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
	$(BIN)/zensical build --strict

validate: .venv/installed
	$(BIN)/oroshi validate

benchmark: .venv/installed
	$(BIN)/python benchmarks/costs.py
	$(BIN)/python benchmarks/sectors.py --error butte
	$(BIN)/python benchmarks/sectors.py --set atmosphere=neutral --set site.extra_directions=0
	$(BIN)/python benchmarks/farm.py

race: .venv/installed
	$(BIN)/python benchmarks/race.py
	$(BIN)/python benchmarks/eddies.py

# The manual's job script, on two nodes that are network namespaces. It needs root and Debian's Slurm.
slurm: .venv/installed
	$(BIN)/python benchmarks/slurm.py

# The install and the first tutorial in a Windows Python. benchmarks/windows.py says what it needs.
windows:
	$(PYTHON) benchmarks/windows.py

.venv/runs: setup.cfg pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed: setup.cfg pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev,mpi,wakes]"
	touch $@ .venv/runs
