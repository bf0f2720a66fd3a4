"""Optional dependencies."""

import importlib
from types import ModuleType

from xchoke.errors import MissingExtraError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the '{extra}' extra. In xchoke's folder run: pip install \".[{extra}]\", "
            "or give its wheel in place of the dot."
        ) from error
