PYTHON ?= python3
DEV := .venv-dev/bin

.PHONY: run test quick lint docs browser FORCE

# The crisis to date, and then the paper's figure. With ARGS, the paper's model alone.
run: .venv/installed
	$(if $(ARGS),,.venv/bin/xchoke cost hormuz_to_date && echo)
	.venv/bin/xchoke run $(or $(ARGS),hormuz)

# Many tests start Python anew, which without bytecode would compile xchoke each time.
# tests/conftest.py puts the files in order.
test: lint docs browser
	PYTHONDONTWRITEBYTECODE= $(DEV)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder

# One after the other, so that under -j2 they take the core that the main job's install leaves idle.
quick:
	.ci/quick newest
	.ci/quick lowest

lint: .venv-dev/installed
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports --no-logo

docs: .venv-dev/installed
	$(DEV)/python docs/recipes/pages.py
	$(DEV)/zensical build --strict --clean

# An environment whose Python is too old or gone is made again, whatever its stamp says.
unless_usable = $(shell $(1)/bin/python .ci/check_python.py >/dev/null 2>&1 || echo FORCE)

# A venv made over an old one keeps the old Python, hence --clear.
define environment
@if [ ! -x $(@D)/bin/pip ] || [ -n "$(call unless_usable,$(@D))" ]; then \
	$(PYTHON) .ci/check_python.py && echo "Making $(@D)" && $(PYTHON) -m venv --clear $(@D); \
fi
endef

.venv/installed: pyproject.toml $(call unless_usable,.venv)
	$(environment)
	.venv/bin/pip install -q -e .
	touch $@

.venv-dev/installed: pyproject.toml $(call unless_usable,.venv-dev)
	$(environment)
	$(DEV)/pip install -q -e ".[dev]"
	touch $@

# Only root can install it. For anyone else without Chromium, the browser tests are skipped and say so.
browser:
	@if ! command -v chromium >/dev/null && command -v apt-get >/dev/null && [ "$$(id -u)" = 0 ]; then \
		apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium >/dev/null; \
	fi
