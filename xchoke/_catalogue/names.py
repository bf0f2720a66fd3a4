"""Matching names as people type them."""

import difflib
import re
from collections.abc import Iterable, Mapping

from xchoke.errors import ParameterError, XchokeError

_MOST_LISTED = 16
_SEPARATORS = re.compile(r"[\s_\-\u2010-\u2015]+")


def squash(name: object) -> str:
    """A name without its case, spaces, hyphens and underscores."""
    return _SEPARATORS.sub("", str(name)).casefold()


def listed(names: Iterable[object], most: int = 6) -> str:
    texts = [str(name) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def match(
    name: object,
    known: Iterable[str] | Mapping[str, str],
    what: str,
    error: type[XchokeError] = ParameterError,
) -> str:
    """The label that `name` stands for. `known` lists labels, or maps each spelling to its label."""
    spellings = dict(known) if isinstance(known, Mapping) else {label: label for label in known}
    if str(name) in spellings:
        return spellings[str(name)]
    loose = {squash(spelling): label for spelling, label in reversed(spellings.items())}
    if squash(name) in loose:
        return loose[squash(name)]
    close = difflib.get_close_matches(squash(name), loose, n=1)
    choices = listed(dict.fromkeys(spellings.values()), _MOST_LISTED)
    hint = f"Did you mean '{loose[close[0]]}'?" if close else f"Choose from: {choices}."
    raise error(f"Unknown {what} {str(name)!r}. {hint}")
