PYTHON ?= python3
DATA ?= generated
PINS ?= constraints.txt

# An environment belongs to the folder it was built in, so a moved or copied checkout counts as stale too.
BUILT := .venv/built-$(firstword $(shell pwd | cksum))
INSTALL := .venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(PINS) --editable
PYTEST := OPENBLAS_NUM_THREADS=1 .venv/bin/python -m pytest --numprocesses logical --maxprocesses 8 --dist loadfile

.PHONY: demo test test-quick test-pretrained lint

demo: $(BUILT)
	.venv/bin/shelfcast demo --data $(DATA)

test: $(BUILT)-dev
	$(PYTEST)

test-quick: $(BUILT)-dev
	$(PYTEST) -m "not slow and not pretrained"

test-pretrained: $(BUILT)-pretrained
	.venv/pretrained/bin/python -m pytest -m pretrained tests/groups/learners

lint: $(BUILT)-dev
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/python -m mypy
	.venv/bin/lint-imports

$(BUILT): pyproject.toml $(PINS)
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Shelfcast needs Python 3.11 or later: make PYTHON=python3.12")'
	@echo "Installing Shelfcast into .venv. The first time takes a few minutes."
	@test -e $@ || $(PYTHON) -m venv $(if $(wildcard .venv/built-*),--clear) .venv
	@$(INSTALL) .
	@touch $@

$(BUILT)-dev: $(BUILT)
	@echo "Installing the tools for development."
	@$(INSTALL) '.[dev]'
	@touch $@

# An environment of its own, so that the other tests run without PyTorch. PyTorch goes first: see docs/forecast.md.
$(BUILT)-pretrained: $(BUILT)
	@echo "Installing PyTorch and Chronos into .venv/pretrained."
	@.venv/bin/python -m venv .venv/pretrained
	@.venv/pretrained/bin/python -m pip install --quiet --disable-pip-version-check $$(grep '^torch==' constraints.txt)
	@$(subst .venv,.venv/pretrained,$(INSTALL)) '.[dev,chronos]'
	@touch $@
