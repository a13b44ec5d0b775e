SUPPORTED := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for one in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$one -c '$(SUPPORTED)' 2>/dev/null && echo $$one && break; done)
BIN := .venv/bin
NODE_BIN := .venv/node/node_modules/.bin
SETTINGS_TYPES := plugins/nrpkit_plugins/serve/scripts/settings.d.ts

.PHONY: run test test-slow lint types .venv/settings.d.ts

run: .venv/.base
	$(BIN)/python -m nrpkit solver=eda eda.init=pls instance=nrp50 budget=0.5

test: .venv/.test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

test-slow: .venv/.test .venv/.node
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m slow

lint: .venv/.test .venv/.lint .venv/.node .venv/settings.d.ts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=plugins $(BIN)/lint-imports
	cd plugins && ../$(NODE_BIN)/biome ci --error-on-warnings
	@diff -u $(SETTINGS_TYPES) .venv/settings.d.ts || { echo "$(SETTINGS_TYPES) is out of date. Run: make types"; exit 1; }
	$(NODE_BIN)/tsc --project plugins

types: .venv/settings.d.ts
	cp $< $(SETTINGS_TYPES)

# The scripts' types of the planning page's settings, from their Python schema.
.venv/settings.d.ts: .venv/.test .venv/.node
	$(BIN)/python .ci/settings_schema.py >.venv/settings.json
	$(NODE_BIN)/json2ts --input .venv/settings.json --output $@ --maxItems=-1 --style.printWidth=120 \
		--bannerComment='// Generated from the Python schema of the settings. Change that, and run `make types`.'

$(BIN)/python:
	$(if $(PYTHON),,$(error nrpkit needs Python 3.11, 3.12 or 3.13, or a later one. Install one, or name it: make PYTHON=path))
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

# Only linting, the generated types and the check of accessibility need Node.
.venv/.node: Makefile | $(BIN)/python
	npm install --silent --prefix .venv/node --no-package-lock @biomejs/biome@2.6.11 typescript@7.1.2 axe-core@4 \
		json-schema-to-typescript@16.0.0
	touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
