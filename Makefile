# Each target makes the virtual environment that it needs, under .venvs/.
PYTHON ?= python3
# Python 3.10, the oldest that we support, where it is on PATH or under pyenv.
OLDEST_PYTHON ?= $(shell PYENV_VERSION=3.10 python3.10 -c "import sys; print(sys.executable)" \
	2>/dev/null || echo $(PYTHON))
PYTEST_FLAGS ?=

DEMO := .venvs/demo
DEV := .venvs/dev
OLDEST := .venvs/oldest
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check
# Tests start many processes, which would each compile our source under PYTHONDONTWRITEBYTECODE.
COMPILE := -m compileall -q sphinx_bst ipython_ext

.PHONY: demo test test-oldest lint docs check-package fidelity bench clean

demo: $(DEMO)/ready
	$(DEMO)/bin/sphinx-build -q -W docs/example docs/example/_build/html
	@echo "Open $(CURDIR)/docs/example/_build/html/index.html"

test: $(DEV)/ready $(if $(shell command -v npm),node_modules/ready)
	$(DEV)/bin/python $(COMPILE)
	$(DEV)/bin/pytest -n auto --dist loadgroup $(PYTEST_FLAGS)

# The engine and the styles use no library, and their long comparisons with BibTeX run in `test`.
# Pyodide has a Python of its own, which the oldest libraries do not support.
test-oldest: $(OLDEST)/ready
	$(OLDEST)/bin/python $(COMPILE)
	$(OLDEST)/bin/pytest -n auto --dist loadgroup $(PYTEST_FLAGS) \
		--ignore=tests/engine --ignore=tests/styles --ignore=tests/pyodide

lint: $(DEV)/ready node_modules/ready
	$(DEV)/bin/ruff check
	$(DEV)/bin/ruff format --check
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports
	npm run --silent lint

# Nothing else is on PATH, because the manual's examples must run without TeX.
docs: $(DEV)/ready
	PATH="$(CURDIR)/$(DEV)/bin" sphinx-build -q -W docs docs/_build/html
	@echo "Open $(CURDIR)/docs/_build/html/index.html"

check-package: $(DEV)/ready
	$(DEV)/bin/python -m tests.tools.check_package $(FROM)

fidelity: $(DEV)/ready
	$(DEV)/bin/python -m tests.tools.score_engine
	$(DEV)/bin/python -m tests.tools.score_entries
	$(DEV)/bin/python -m tests.tools.score_kits
	$(DEV)/bin/python -m tests.tools.score_like
	$(DEV)/bin/python -m tests.tools.score_papers tests/data/papers

# Our modules are compiled first, as pip has done for the peers. A benchmark that misses its target
# fails the whole, but does not stop the others.
bench: $(DEV)/ready
	$(DEV)/bin/python $(COMPILE)
	@status=0; for name in engine render repair sphinx_build notebook live styles large_database \
		interfaces; do \
		$(DEV)/bin/python -m tests.benchmarks.$$name || status=1; \
	done; exit $$status

clean:
	rm -rf .venvs node_modules dist docs/_build docs/example/_build

# Node.js checks the JavaScript, and runs Pyodide in a test. The product does not need it.
node_modules/ready: package-lock.json
	npm ci --silent
	touch $@

$(DEMO)/ready: pyproject.toml
	$(PYTHON) -m venv $(DEMO)
	$(DEMO)/bin/python $(PIP_INSTALL) --editable .
	touch $@

$(DEV)/ready: pyproject.toml
	$(PYTHON) -m venv $(DEV)
	$(DEV)/bin/python $(PIP_INSTALL) --editable ".[test,lint]"
	touch $@

$(OLDEST)/ready: pyproject.toml
	$(OLDEST_PYTHON) -m venv $(OLDEST)
	$(PYTHON) -m tests.tools.oldest_constraints > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/python $(PIP_INSTALL) --constraint $(OLDEST)/constraints.txt --editable ".[test]"
	touch $@
