"""harpy3, made to work on NumPy 2.5 and later, which have no ``np.chararray``."""

import warnings
from types import ModuleType
from typing import Any

import numpy as np

from xchoke._util.extras import require


class _NumPyWithChararray:
    """NumPy as harpy's file reader sees it. NumPy itself is shared with the user's code, so it is left alone."""

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)

    @staticmethod
    def chararray(shape: tuple[int, ...], itemsize: int, unicode: bool) -> np.ndarray:
        # harpy only fills it and returns it as a plain array, and np.char.chararray is deprecated too.
        return np.zeros(shape, dtype=f"{'U' if unicode else 'S'}{itemsize}")


def import_harpy() -> ModuleType:
    with warnings.catch_warnings(action="ignore"):
        harpy = require("harpy", "gtap", "Reading a GTAP database")
    harpy.har_file_io.np = _NumPyWithChararray()
    return harpy
