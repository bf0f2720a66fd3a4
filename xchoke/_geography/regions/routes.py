"""The records that a geography is made of, and the distance rule."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from xchoke.errors import GeographyError


class Side(NamedTuple):
    """One end of a route: a region's code, or an economy's key."""

    name: str
    is_economy: bool


Pair = frozenset[Side]


def _check(what: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not (isinstance(value, int | float) and low <= value <= high):
        raise GeographyError(f"{what} must be a number between {low:g} and {high:g}, not {value!r}.")


@dataclass(frozen=True)
class Gate:
    name: str
    detour_nm: float
    detour_class: str
    lon: float | None = None
    lat: float | None = None

    def __post_init__(self) -> None:
        _check("detour_nm", self.detour_nm, 0, math.inf)
        _check("lon", self.lon, -180, 180)
        _check("lat", self.lat, -90, 90)


@dataclass(frozen=True)
class Crossing:
    """How one pair's trade passes one gate."""

    distance_nm: float | None = None
    lost_share: float | None = None
    transit_share: float = 1.0

    def __post_init__(self) -> None:
        _check("distance_nm", self.distance_nm, 1, 50_000)
        _check("lost_share", self.lost_share, 0, 1)
        _check("transit_share", self.transit_share, 0, 1)

    def lost(self, gate: Gate) -> float:
        """Of the trade that transits: as given, or the detour's share of the lengthened voyage."""
        if self.lost_share is not None:
            return self.lost_share
        if math.isinf(gate.detour_nm):
            return 1.0
        if self.distance_nm is None:
            raise GeographyError(f"{gate.name} has a detour, so a route through it needs a distance_nm or lost_share.")
        return gate.detour_nm / (gate.detour_nm + self.distance_nm)


@dataclass(frozen=True)
class Route:
    crossings: dict[str, Crossing]
    distance_nm: float | None = None
    # A complete route also says which gates it does not cross, overriding any wider route.
    complete: bool = False


class Edits(NamedTuple):
    """What a user wrote on top of the shipped geography, kept so that none of it goes unused unsaid."""

    economies: dict[str, str]  # as typed, by economy key
    gates: frozenset[str] = frozenset()
    pairs: frozenset[Pair] = frozenset()


class Network(NamedTuple):
    """All that a geography says."""

    regions: dict[str, str]  # by economy key
    gates: dict[str, Gate]
    routes: dict[Pair, Route]
