"""What a user wrote into a geography that has no bearing on a table."""

from collections.abc import Iterator, Sequence

from xchoke._catalogue.economies import economy_key, economy_spellings, find_economy
from xchoke._catalogue.gates import gate_spellings
from xchoke._catalogue.names import did_you_mean, listed, near
from xchoke._geography.regions.geography import Geography, edits_of, network_of, spelled
from xchoke._geography.regions.lost_shares import regions_of
from xchoke._geography.regions.routes import Pair, Side


def unused_edits(geography: Geography, countries: Sequence[str]) -> Iterator[str]:
    """A caution for each kind of change that these economies never meet."""
    network, edits = network_of(geography), edits_of(geography)
    keys, regions = [economy_key(country) for country in countries], regions_of(geography, countries)

    absent = [name for key, name in edits.economies.items() if key not in keys]
    if real := [name for name in absent if find_economy(name)]:
        yield f"The region given for {listed(real, 20)} is unused: not among this table's economies."
    for name in absent:
        if name not in real:
            hint = did_you_mean(near(name, economy_spellings(countries)))
            yield f"The region given for {name!r} is unused: this table has no such economy. {hint}".strip()

    routed = {side for pair in network.routes for side in pair}
    for country, region in zip(countries, regions, strict=True):
        if Side(region, False) not in routed:
            yield f"The region {region!r} has no routes, so only the routes that name {country} apply to its trade."

    def has_trade(pair: Pair) -> bool:
        ends = [
            {at for at, name in enumerate(keys if side.is_economy else regions) if name == side.name} for side in pair
        ]
        return all(ends) and len(set().union(*ends)) > 1

    if idle := sorted(f"{spelled(min(pair))}-{spelled(max(pair))}" for pair in edits.pairs if not has_trade(pair)):
        yield f"The route given for {listed(idle, 20)} is unused: it joins no two economies of this table."

    crossed = {gate for route in network.routes.values() for gate in route.crossings}
    others = [gate for gate in network.gates if gate in crossed]
    for gate in sorted(edits.gates - crossed):
        hint = did_you_mean(near(gate, gate_spellings(others, [network.gates[each].name for each in others]), True))
        yield f"No route crosses the chokepoint {gate!r}, so closing it costs nothing. {hint}".strip()
