"""What a reader should know about the table behind a result."""

import xarray as xr

from xchoke._geography.regions.lost_shares import hidden_gulf
from xchoke._world.labels import values_of
from xchoke._world.schema import labels_of, source_of
from xchoke._world.shipping import is_sea_routed

SHIPPED_SOURCE = "OECD ICIO 2022 (2025 edition; 80 economies, no rest of the world; adapted)"
MODEL_LIMITS = "Losses are short-run figures with no stocks, prices or policy to buffer them; they are not forecasts."
_BY_REGION = "Routing is by region and treats all goods between two regions as seaborne, even between land neighbours."
_BY_PORT = "Ships take the shortest way from port to port. The shares of each port, and of land and air, are estimates."
_SHIPPED_LIMITS = (
    "The table has no rest of the world, and so no Gulf state but Saudi Arabia and the UAE. Its value added is "
    "about 5% too high, and 2022 had high energy prices. It is an adaptation of the OECD's Inter-Country "
    "Input-Output Tables that the OECD does not endorse."
)


def is_paper_table(world: xr.Dataset) -> bool:
    shape = world.sizes["country"], world.sizes["sector"], values_of(world, "year", 0).tolist()
    return shape == (87, 50, 2019) and source_of(world).endswith("Veetil and Vemmarath's model)")


def caveats(world: xr.Dataset) -> list[str]:
    shipped = [_SHIPPED_LIMITS] if source_of(world).startswith(SHIPPED_SOURCE) else []
    return [
        *shipped,
        *hidden_gulf(labels_of(world, "country")),
        f"{MODEL_LIMITS} {_BY_PORT if is_sea_routed(world) else _BY_REGION}",
    ]
