PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(shell find k3cat/computations/native -name '*.[ch]pp')
# The environment variables also pin the tools that build the kernels, in old and new pip.
INSTALL := PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt \
	$(BIN)/python -m pip install --quiet --disable-pip-version-check
# Asks pyproject.toml for an extra's packages, which spares building the kernels again.
EXTRA := import sys, tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"][sys.argv[1]])

.PHONY: catalog serve test test-slow lint bench generate clean
.PRECIOUS: $(VENV)/.extra-%

catalog: $(VENV)/.installed
	$(BIN)/k3cat fill perfect-forms-dim8

serve: $(VENV)/.installed
	$(BIN)/k3cat serve

test: $(VENV)/.extra-test
	$(BIN)/pytest -n auto --dist loadfile -m "not slow"

test-slow: $(VENV)/.extra-test
	$(BIN)/pytest -n auto --dist loadfile -m slow

lint: $(VENV)/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(KERNELS)
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.extra-bench
	$(BIN)/python benchmarks/run.py

generate: $(VENV)/.installed
	$(BIN)/python tools/generate.py

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "k3cat needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed: pyproject.toml constraints.txt CMakeLists.txt $(KERNELS) | $(BIN)/python
	@echo "Installing k3cat in $(VENV) and compiling its kernels; this takes a minute or two."
	@$(INSTALL) --config-settings=build-dir=$(VENV)/build --editable .
	@$(BIN)/python -m compileall -q k3cat
	@touch $@

$(VENV)/.extra-%: $(VENV)/.installed
	@$(INSTALL) $$($(BIN)/python -c '$(EXTRA)' $*)
	@touch $@
