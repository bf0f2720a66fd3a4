"""What an economy's label stands for: its code, name and, if pooled, its members."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from xchoke._catalogue.names import Spellings, plain, squash
from xchoke._util.shipped import shipped_csv

REST_OF_WORLD = "ROW"


class Economy(NamedTuple):
    code: str  # ISO 3166 alpha-3, or the name of a pooled block
    name: str
    region: str
    block: str  # the paper's block that holds it when a table does not name it
    aliases: tuple[str, ...]
    in_oecd_table: bool  # the paper, like the OECD's 2025 edition, names it

    @property
    def pooled(self) -> bool:
        return self.code == REST_OF_WORLD or self.code.startswith("Other")


@cache
def economies() -> dict[str, Economy]:
    return {
        row.economy: Economy(
            row.economy, row.name, row.region, row.block, tuple(row.aliases.split()), row.basis == "paper"
        )
        for row in shipped_csv("economies.csv").fillna("").itertuples()
    }


@cache
def _other_names() -> dict[str, list[str]]:
    return {row.economy: row.other_names.split(";") for row in shipped_csv("economy_names.csv").itertuples()}


def _names(economy: Economy) -> tuple[str, ...]:
    return (economy.code, *economy.aliases, economy.name, *_other_names().get(economy.code, ()))


@cache
def _spellings() -> dict[str, Economy]:
    return {plain(spelling): economy for economy in economies().values() for spelling in _names(economy)}


def find_economy(label: object) -> Economy | None:
    return _spellings().get(plain(label))


@lru_cache(maxsize=4096)
def economy_key(label: object) -> str:
    """The same for every spelling of one economy."""
    economy = find_economy(label)
    return squash(economy.code if economy else label)


def tidy_economy(label: str) -> str:
    """A known code in its usual case. It stays the code that the table uses."""
    economy = find_economy(label)
    spellings = (economy.code, *economy.aliases, economy.name) if economy else ()
    return next((spelling for spelling in spellings if spelling.casefold() == label.casefold()), label)


def members(labels: Sequence[str]) -> list[list[str]]:
    """The ISO countries that each label covers. Pools hold the countries that the table does not name."""
    found = [find_economy(label) for label in labels]
    covered: dict[str, list[str]] = {economy.code: [] for economy in found if economy}
    for country in economies().values():
        if not country.pooled:
            homes = (country.code, country.block, REST_OF_WORLD, "OtherRestOfWorld")
            if home := next((code for code in homes if code in covered), None):
                covered[home].append(country.code)
    return [covered[economy.code] if economy else [] for economy in found]


def _proper_name(name: object) -> str | None:
    economy = find_economy(name)
    return economy.name if economy else None


def economy_spellings(labels: Sequence[str], names: Sequence[str] = ()) -> Spellings:
    """Every way to name each of a table's economies, mapped to its label. The table's own names come first."""
    spellings = {label: label for label in labels}
    spellings |= {name: label for name, label in zip(names, labels, strict=False) if name not in spellings}
    for label in labels:
        if economy := find_economy(label):
            spellings |= {name: label for name in _names(economy) if name not in spellings}
    return Spellings(spellings, absent=_proper_name)
