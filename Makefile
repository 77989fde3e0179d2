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
# The sanitized kernels have an environment of their own, which the workers inherit.
SANITIZED := $(VENV)/sanitized
SANITIZE := --config-settings=cmake.define.K3CAT_SANITIZE=ON --config-settings=install.strip=false
KERNEL_TESTS := tests/computations $(addprefix tests/topics/,voronoi genera embeddings reflections k3)

.PHONY: catalog serve test test-slow test-sanitized lint bench generate clean
.PRECIOUS: $(VENV)/.extra-%

catalog: $(VENV)/.installed
	$(BIN)/k3cat fill perfect-forms-dim8

serve: $(VENV)/.installed
	$(BIN)/k3cat serve

test: $(VENV)/.extra-test
	$(BIN)/pytest -n auto --dist loadfile -m "not slow"

test-slow: $(VENV)/.extra-test
	$(BIN)/pytest -n auto --dist loadfile -m slow

# The test left out is the longest, and only repeats cones that others decompose.
test-sanitized:
	@$(MAKE) --no-print-directory VENV=$(SANITIZED) BUILD_OPTIONS="$(SANITIZE)" $(SANITIZED)/.extra-test
	bash .ci/run-sanitized $(SANITIZED) -n auto --dist loadfile -m "not slow" \
		-k "not test_the_command_stops_resumes_and_prints" $(KERNEL_TESTS)

lint: $(VENV)/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(KERNELS)
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.extra-bench
	$(BIN)/python benchmarks/run.py

generate: $(VENV)/.installed
	$(BIN)/python -m tools.generate

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "k3cat needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed: pyproject.toml constraints.txt CMakeLists.txt $(KERNELS) | $(BIN)/python
	@echo "Installing k3cat in $(VENV) and compiling its kernels; this takes a minute or two."
	@$(INSTALL) --config-settings=build-dir=$(VENV)/build $(BUILD_OPTIONS) --editable .
	@$(BIN)/python -m compileall -q k3cat
	@touch $@

$(VENV)/.extra-%: $(VENV)/.installed
	@$(INSTALL) $$($(BIN)/python -c '$(EXTRA)' $*)
	@touch $@
