# Every target sets up .venv first. It needs Python 3.11 or later.
PYTHON ?= python3
CASE ?= jacksboro
BIN := .venv/bin

.PHONY: run test lint validate benchmark race

run: .venv/installed
	$(BIN)/oroshi run $(CASE)

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile

# mypy names the package after its folder, so it checks the source through a link called oroshi.
lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	link=$$(mktemp -d) && ln -s "$(CURDIR)" $$link/oroshi && cd $$link && \
	"$(CURDIR)/$(BIN)/mypy" --config-file oroshi/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" oroshi; \
	status=$$?; rm $$link/oroshi; rmdir $$link; exit $$status

validate: .venv/installed
	$(BIN)/oroshi validate

benchmark: .venv/installed
	$(BIN)/python benchmarks/costs.py

race: .venv/installed
	$(BIN)/python benchmarks/race.py

.venv/installed: setup.cfg pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev,mpi]"
	touch $@
