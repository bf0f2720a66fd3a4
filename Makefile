PYTHON ?= python3
ARGS ?= hormuz
DEV := .venv-dev/bin

.PHONY: run test lint docs browser

run: .venv/installed
	.venv/bin/xchoke run $(ARGS)

test: lint docs browser
	$(DEV)/pytest -q -n 2 --dist loadfile

lint: .venv-dev/installed
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports --no-logo

docs: .venv-dev/installed
	$(DEV)/mkdocs build --strict

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/pip install -q -e .
	touch $@

.venv-dev/installed: pyproject.toml
	$(PYTHON) -m venv .venv-dev
	$(DEV)/pip install -q -e ".[dev]"
	touch $@

# Only root can install it. For anyone else without Chromium, the browser tests are skipped and say so.
browser:
	@if ! command -v chromium >/dev/null && command -v apt-get >/dev/null && [ "$$(id -u)" = 0 ]; then \
		apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium >/dev/null; \
	fi
