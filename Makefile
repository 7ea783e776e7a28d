PYTHON ?= python3
BIN := .venv/bin
# OpenQuake's default run takes 20 CPU minutes: "make bench HAZARD=" leaves it out.
HAZARD ?= --defaults
READY := .venv/.installed
# The linter and formatter of the JavaScript. npx keeps it in npm's cache, outside the project.
BIOME := npx --yes @biomejs/biome@2.6.12
QUICK_PATHS = $(if $(PACKAGE),$(wildcard tests/$(PACKAGE) src/abalo/$(PACKAGE)))

.PHONY: demo serve studies install-check test snapshots names quick lint lint-js format hooks bench data

demo: $(READY)  ## The Aracati school's report, in both languages
	$(BIN)/abalo check src/abalo/commands/check/starter/pt/building.toml --lang pt --out out/demo/pt
	$(BIN)/abalo check src/abalo/commands/check/starter/en/building.toml --lang en --out out/demo/en

serve: $(READY)  ## Abalo in the browser
	$(BIN)/abalo serve projects

test: $(READY)  ## One process for each core, so each keeps to one thread
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile

# The tests of a package are in the folder of its name; those of structures/frame are in tests/frames.
quick: $(READY)  ## One package's tests and doctests: "make quick PACKAGE=codes". K=drift picks tests by name
	$(if $(QUICK_PATHS),,$(error Name a folder of src/abalo or of tests, as in "make quick PACKAGE=codes"))
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -x -k "$(K)" $(QUICK_PATHS)

snapshots: $(READY)  ## Rewrite what the tests expect each command to show; then read the diff
	ABALO_REWRITE_SNAPSHOTS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/snapshots

names: $(READY)  ## Rewrite the list of the public Python names from the commands' declarations
	$(BIN)/python scripts/build_names.py

lint: $(READY) lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-js:  ## Needs npm
	$(BIOME) check --error-on-warnings

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIOME) check --write

hooks: $(READY)  ## Run the linters before each commit
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt pre-commit
	$(BIN)/pre-commit install

bench: $(READY)
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/response_spectra.py
	$(BIN)/python benchmarks/screening.py
	$(BIN)/python benchmarks/zoning_and_catalogues.py
	$(BIN)/python benchmarks/hazard.py $(HAZARD)
	$(BIN)/python benchmarks/soil.py
	$(BIN)/python benchmarks/frames.py
	$(BIN)/python benchmarks/imported.py
	$(BIN)/python benchmarks/web.py

studies: $(READY)  ## Reproduce the five studies, and rewrite docs/validation.md
	$(BIN)/python -m studies

install-check: $(READY)  ## Run every starter from a wheel in a clean environment; FROM=--git for the git URL
	$(BIN)/python scripts/try_install.py $(FROM)

data: $(READY)  ## Rebuild the gazetteer and the outlines; needs npm
	$(BIN)/python scripts/build_places.py

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@
