"""What may be given wherever a geography is asked for."""

from collections.abc import Iterable

from xchoke._files.sheets import PathLike
from xchoke._geography.ports.sea_routes import SeaRoutes
from xchoke._geography.regions.geography import Geography

AnyGeography = Geography | SeaRoutes
GeographyLike = AnyGeography | PathLike | Iterable[PathLike] | None


def as_geography(geography: GeographyLike, kind: type[AnyGeography] = Geography) -> AnyGeography:
    """Files are changes to the default geography of this `kind`."""
    if isinstance(geography, Geography | SeaRoutes):
        return geography
    if geography is None:
        return kind()
    several = isinstance(geography, Iterable) and not isinstance(geography, str)
    return kind().with_files(*(geography if several else [geography]))  # type: ignore[misc]
