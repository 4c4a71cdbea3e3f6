# A convenience only: with the package installed, `snakemake all` and `pytest` work by themselves.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := .venv-lowest
PEERS := .venv-peers
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint requirements.txt

.PHONY: all test test-wheel test-slurm test-windows test-lowest lint docs pages pictures bench pins

all: $(VENV)/.ready
	$(BIN)/snakemake all

# Many tests start Python afresh, and some machines are set never to cache bytecode.
test: $(VENV)/.ready-dev
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n auto --dist loadfile

test-wheel: $(VENV)/.ready-dev
	$(BIN)/pytest -m wheel

# Starts and stops a single-node Slurm; needs slurmctld, slurmd and sbatch (docs/cluster.md).
test-slurm: $(VENV)/.ready-dev
	$(BIN)/pytest -m slurm

# Needs Wine, a MinGW compiler and micromamba; the script says which packages.
test-windows: $(VENV)/.ready
	VENV=$(VENV) tests/windows/run

# The tests again, with the lowest version of each library that pyproject.toml allows.
test-lowest: $(VENV)/.ready-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable .
	$(BIN)/uv pip freeze --quiet --python $(LOWEST) --exclude-editable > $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/pins.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest -n auto --dist loadfile $(TESTS)

lint: $(VENV)/.ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/lint-imports

docs: $(VENV)/.ready-dev
	$(BIN)/mkdocs build

# Remakes the pages and the schema that are generated from the code.
pages: $(VENV)/.ready-dev
	$(BIN)/python docs/scripts/reference.py
	$(BIN)/python tests/interactive/test_manual.py
	REMAKE=1 $(BIN)/pytest --quiet tests/algebra/test_manual.py

pictures: $(VENV)/.ready-dev
	$(BIN)/python docs/scripts/pictures.py

bench: $(VENV)/.ready-dev $(PEERS)/.ready
	EQUISAM_PEERS_PYTHON=$(abspath $(PEERS))/bin/python $(BIN)/python benchmarks/run_all.py

pins: $(VENV)/.ready-dev
	{ head -n 1 requirements.txt; $(BIN)/python -m pip freeze --exclude-editable; } > requirements.new
	mv requirements.new requirements.txt

$(VENV)/.ready: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("equisam needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/.ready-dev: $(VENV)/.ready
	$(INSTALL) --editable '.[dev,slurm]'
	touch $@

# The packages that we compare with have needs of their own, so they live apart.
$(PEERS)/.ready: benchmarks/peers.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --disable-pip-version-check --requirement benchmarks/peers.txt
	touch $@
