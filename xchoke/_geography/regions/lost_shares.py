"""From a geography to the share of each link that each closure loses."""

from collections.abc import Iterator, Sequence

import numpy as np

from xchoke._catalogue.economies import REST_OF_WORLD, economies, economy_key, members
from xchoke._catalogue.names import did_you_mean, listed, near, squash
from xchoke._geography.regions.geography import Geography, edits_of, network_of
from xchoke.errors import GeographyError


def regions_of(geography: Geography, countries: Sequence[str]) -> list[str]:
    network = network_of(geography)
    # A table may have pooled its economies into our regions, under their codes.
    placed = {squash(region): region for region in network.regions.values()} | network.regions
    if lost := [country for country in countries if economy_key(country) not in placed]:
        raise GeographyError(
            f"No maritime region for {listed(lost)}. Give one with Geography().with_regions({{{lost[0]!r}: ...}}) "
            "or a geography file with the columns economy, region."
        )
    regions = [placed[economy_key(country)] for country in countries]
    routed = {side.name for pair in network.routes for side in pair if not side.is_economy}
    # The few shipped routes that name an economy only refine those of its region; they cannot stand in for them.
    routed_by_user = {side.name for pair in edits_of(geography).pairs for side in pair if side.is_economy}
    for country, region in zip(countries, regions, strict=True):
        if region not in routed and economy_key(country) not in routed_by_user:
            hint = did_you_mean(near(region, sorted(routed))) or f"Choose from: {listed(sorted(routed), 20)}."
            raise GeographyError(
                f"{country} is placed in the region {region!r}, which has no routes. {hint} "
                "If the region is new, give it routes with with_route(...) or a geography file."
            )
    return regions


def lost_shares(geography: Geography, countries: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The lost share and the transiting share, each (gate, seller country, buyer country)."""
    network = network_of(geography)
    labels = {True: np.array([economy_key(c) for c in countries]), False: np.array(regions_of(geography, countries))}
    position = {gate: index for index, gate in enumerate(network.gates)}
    lost, transit = np.zeros((2, len(position), len(countries), len(countries)))
    # Routes that name economies come last, so that they override those of their regions.
    for pair in sorted(network.routes, key=lambda pair: sum(side.is_economy for side in pair)):
        route = network.routes[pair]
        links = np.outer(*(labels[side.is_economy] == side.name for side in (min(pair), max(pair))))
        links = (links | links.T) & ~np.eye(len(countries), dtype=bool)
        if route.complete:
            lost[:, links] = transit[:, links] = 0.0
        for gate, crossing in route.crossings.items():
            transit[position[gate], links] = crossing.transit_share
            lost[position[gate], links] = crossing.transit_share * crossing.lost(network.gates[gate])
    return lost, transit


def hidden_gulf(countries: Sequence[str]) -> Iterator[str]:
    """A caution, if Gulf states are pooled in an undivided rest of the world."""
    for label, pooled in zip(countries, members(countries), strict=True):
        hidden = [economies()[code].name for code in pooled if economies()[code].region == "PGF"]
        if hidden and economy_key(label) == economy_key(REST_OF_WORLD):
            yield (
                f"Gulf states ({listed(hidden, 7)}) are inside the undivided {label}, whose trade is not "
                "routed as theirs, so Hormuz losses are understated. world.choke.split(...) separates them."
            )
