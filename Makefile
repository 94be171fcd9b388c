# `make reproduce` and `make test` need only Python (docs/running.md says which). ARGS goes to Snakemake or pytest.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: reproduce quick setup test test-rest test-all lint benchmark validate calibrate docs

reproduce: setup
	$(BIN)/clearway run $(ARGS)

quick: setup
	$(BIN)/clearway run --configfile config/quick.yaml $(ARGS)

setup: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -m "not thorough and not long" $(ARGS)

# Other CPUs' bits, installs, old releases, the browser, SLURM and the quick config.
test-rest: .venv/installed-dev
	$(BIN)/pytest -m "thorough and not long" $(ARGS)

test-all: test test-rest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Smoldyn is optional, and has no wheel for some systems: the benchmark then leaves it out.
benchmark: setup
	-$(INSTALL) --constraint envs/requirements.txt smoldyn==2.74
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.any_density
	$(BIN)/python -m benchmarks.general_speed
	$(BIN)/python -m benchmarks.sites_speed
	$(BIN)/python -m benchmarks.many_speed
	$(BIN)/python -m benchmarks.sheet_limits
	$(BIN)/python -m benchmarks.workflow
	$(BIN)/python -m benchmarks.against_smoldyn
	$(BIN)/python -m benchmarks.default_run
	$(BIN)/python -m benchmarks.edit_loop

validate: .venv/installed-dev reproduce
	-$(INSTALL) --constraint envs/requirements.txt smoldyn==2.74
	$(BIN)/pytest -m long
	$(BIN)/python -m validation.random_suite --seed 3 --plot docs/figures/random_suite.png
	$(BIN)/python -m validation.random_suite --trapping --count 260 --seed 3
	$(BIN)/python -m validation.random_suite --frames --count 300 --seed 3
	$(BIN)/python -m validation.one_distribution
	$(BIN)/python -m validation.lasting --seed 3
	$(BIN)/python -m validation.fitted_radius
	$(BIN)/python -m validation.accuracy
	$(BIN)/python -m validation.single_precision
	$(BIN)/python -m validation.overlap
	$(BIN)/python -m validation.general_accuracy
	$(BIN)/python -m validation.barrier_step
	$(BIN)/python -m validation.hard_particles
	$(BIN)/python -m validation.holes
	$(BIN)/python -m validation.headline
	$(BIN)/python -m validation.recipes
	$(BIN)/python -m validation.dimers
	$(BIN)/python -m validation.follow_up
	$(BIN)/python -m validation.verdicts
	$(BIN)/python -m validation.calculator
	$(BIN)/python -m validation.other_machines
	$(BIN)/python -m validation.oldest_snakemake

calibrate: setup
	$(BIN)/python -m validation.calibrate $(ARGS)

# The schema and the key reference, and from real runs the pictures and the digests.
docs: reproduce quick
	$(BIN)/python docs/generate.py

.venv/installed: envs/requirements.txt pyproject.toml
	$(PYTHON) envs/install.py .venv
	touch $@

.venv/installed-dev: envs/requirements-dev.txt .venv/installed
	$(PYTHON) envs/install.py .venv --dev
	touch $@
