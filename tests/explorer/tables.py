"""Small tables of each kind that the explorer may be given."""

from functools import cache

import xchoke
from tests.worlds import by_hand, cut, made_up, with_fuels_apart, with_households

_NO_GULF = ("JPN", "CHN", "KOR", "DEU", "POL")


@cache
def like_2024():
    return with_households(with_fuels_apart(geography=xchoke.SeaRoutes())).assign_attrs(default_preset="full")


KINDS = {
    "like 2024": like_2024,
    "by port": lambda: made_up(geography=xchoke.SeaRoutes()),
    "by region": made_up,
    "no Gulf": lambda: made_up(countries=_NO_GULF, geography=xchoke.SeaRoutes()),
    "no fuels": lambda: made_up(sectors=("A01", "C26", "G")),
    "no known labels": lambda: by_hand([[2, 1], [1, 2]], [9, 9], {"east": cut(2, (0, 1)), "west": cut(2, (1, 0))}),
}
