"""Stop if this Python is older than pyproject.toml allows. It has to parse on old Pythons, which lack tomllib."""

import re
import sys

with open("pyproject.toml", "rb") as file:  # noqa: PTH123
    needed = re.search(r'requires-python = ">=([\d.]+)', file.read().decode("utf-8")).group(1)

if sys.version_info < tuple(map(int, needed.split("."))):
    message = "xchoke needs Python {0} or later, but {1} is {2}. Name a newer one, as in: make run PYTHON=python{0}"
    sys.exit(message.format(needed, sys.executable, sys.version.split()[0]))
