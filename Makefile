PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
NATIVE := $(sort $(shell find native -name '*.[ch]pp'))

# Installs the compiler in PyPI's ziglang, and sets the variables with which CMake uses it.
USE_ZIG = $(PIP) ziglang && \
	export ZIG="$$($(BIN)/python -c 'import ziglang; print(*ziglang.__path__)')/zig" \
	CMAKE_TOOLCHAIN_FILE="$(CURDIR)/tools/zig.cmake"
HAS_COMPILER = echo '\#include <span>' | $(CXX) -std=c++20 -x c++ -fsyntax-only - 2>/dev/null

.PHONY: run help install test test-quick check format generate wheel sanitize sanitize-quick

run: .venv/installed  ## Start the service. ARGS="--port 8080" passes flags.
	@exec $(BIN)/mlclique serve $(ARGS)

help:  ## List these targets.
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-15s %s\n", $$1, $$2 }' Makefile

install: .venv/installed  ## Install into .venv, with the command in .venv/bin/mlclique.

test: .venv/tools  ## Run the tests, but for those of the packaging.
	$(BIN)/pytest -n 2 --dist loadfile -m "not packaging" $(ARGS)

test-quick: .venv/tools  ## Run the tests that are not marked slow.
	$(BIN)/pytest -n 2 --dist loadfile -m "not packaging and not slow" $(ARGS)

check: .venv/tools  ## Check the style, the types and the layers.
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

format: .venv/tools  ## Format the Python and the C++.
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(NATIVE)

generate: .venv/tools  ## Write the files that follow from the options and the routes.
	$(BIN)/python -m tests.support.write_keywords
	$(BIN)/python -m mlclique.app.api --spec > openapi/openapi.json

wheel: | $(BIN)/pip  ## Build the sdist, and from it a wheel for any Linux with glibc 2.28, in dist/.
	@$(PIP) auditwheel build patchelf
	rm -rf build/wheel
	@$(USE_ZIG) && $(BIN)/python -m build --outdir build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --plat manylinux_2_28_$$(uname -m) --only-plat \
		--wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist/

sanitize: .venv/tools  ## The native tests under the address, undefined-behaviour and thread sanitizers.
	tests/solver/sanitize.sh address,undefined libasan.so "not models_find and not cp-sat and not mip"
	tests/solver/sanitize.sh thread libtsan.so "parallel or restored or stopped_in_any_stage"

sanitize-quick: .venv/tools  ## What CI runs of that: the searches in slices, and across saves.
	tests/solver/sanitize.sh address,undefined libasan.so \
		"test_native and (parallel-sliced or saved or damaged or leaves or memory or labels_finds) \
		or stopped_in_any_stage or thin_slices"

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' || \
		{ echo "mlclique needs Python 3.11 to 3.14. Name one: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt CMakeLists.txt $(NATIVE) | $(BIN)/pip
	@echo "Installing into .venv and compiling the search. This takes a minute or two."
	@if [ "$$(uname)" = Linux ] && ! $(HAS_COMPILER); then \
		echo "There is no C++20 compiler here, so one is installed into .venv."; $(USE_ZIG); \
	fi && $(PIP) --editable .
	@touch $@

# The tools are named apart from the package, which need not be compiled again for them.
.venv/tools: .venv/installed
	@echo "Installing the tools for tests and checks."
	@$(PIP) $$($(BIN)/python -c 'import tomllib; \
		print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["dev"])')
	@touch $@
