"""Warnings that point at the user's own line."""

import inspect
import warnings
from pathlib import Path

from xchoke.errors import DataWarning

_PACKAGE = str(Path(__file__).parents[1])


def caution(message: str) -> None:
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, DataWarning, stacklevel=level)
