"""The closure of an economy's ports."""

import re
from dataclasses import dataclass

from xchoke._catalogue.economies import find_economy
from xchoke.errors import ParameterError

_WRITTEN = re.compile(r"\s*blockade[\s:_]+(?:of\s+)?(\S.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Blockade:
    """Closes every port of an economy, on a world that is routed from port to port. Use it wherever a gate goes.

    Trade over land and by air goes on. Other economies that ship through those ports lose that trade too.
    In results it is the chokepoint ``blockade_TWN``, and that name or ``blockade:Taiwan`` works in its place.
    """

    economy: str

    def __post_init__(self) -> None:
        if not (isinstance(self.economy, str) and self.economy.strip()):
            raise ParameterError(f"A blockade takes the name or code of one economy, not {self.economy!r}.")

    def __str__(self) -> str:
        known = find_economy(self.economy)
        return f"blockade_{known.code if known else re.sub(r'[+:|]', '_', self.economy.strip())}"


def as_blockade(name: object) -> Blockade | None:
    if isinstance(name, Blockade):
        return name
    written = _WRITTEN.fullmatch(name) if isinstance(name, str) else None
    return Blockade(written[1]) if written else None
