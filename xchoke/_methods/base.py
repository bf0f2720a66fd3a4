"""What the groups of methods share."""

import inspect
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from xchoke._model.options import DEFAULTS
from xchoke._world.labels import Labelled

Method = TypeVar("Method", bound=Callable[..., Any])


class Methods(Generic[Labelled]):
    def __init__(self, labelled: Labelled) -> None:
        self._data: Labelled = labelled


def with_options(method: Method) -> Method:
    """Spell `**options` out in the signature, so that Jupyter lists and completes them."""
    signature = inspect.signature(method)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=value) for name, value in DEFAULTS.items()
    ]
    method.__signature__ = signature.replace(parameters=own + shared)  # type: ignore[attr-defined]
    return method
