"""Attach a geography of either kind to a world."""

from typing import Any

import xarray as xr

from xchoke._catalogue.economies import find_economy, named_economy
from xchoke._catalogue.names import listed
from xchoke._geography.interface import AnyGeography
from xchoke._geography.ports.sea_routes import SeaRoutes
from xchoke._geography.regions.geography import Geography, with_usual_regions
from xchoke._geography.regions.lost_shares import lost_shares, regions_of
from xchoke._geography.regions.unused import unused_edits
from xchoke._util.cautions import caution
from xchoke._world.labels import peek, proper_names, texts, values_of
from xchoke._world.schema import FORMAT_VERSION, LINK, MARGINS, aligned, annotated, labels_of, money_units
from xchoke._world.sea_routing import routed_by_ports, routed_like, without_routes
from xchoke._world.shipping import is_sea_routed
from xchoke.errors import GeographyError


def chokepoint_coords(geography: Geography) -> dict[str, Any]:
    gates = geography.chokepoints
    return {
        "chokepoint": texts(gates.index),
        "chokepoint_name": ("chokepoint", texts(gates["name"])),
        "detour_class": ("chokepoint", texts(gates["detour_class"])),
    } | {name: ("chokepoint", gates[name].to_numpy(float)) for name in ("detour_nm", "lon", "lat")}


def _pools_under_other_codes(table: xr.Dataset) -> dict[str, str]:
    """The regions of pools whose label is no economy's, or another's: EXIOBASE's WF, or NAM for North America."""
    labels, regions = labels_of(table, "country"), {}
    members = values_of(table, "members", [""] * len(labels))
    for label, name, covered in zip(labels, proper_names(table, "country"), members, strict=True):
        by_label, by_name = find_economy(label), named_economy(label, name)
        if by_name and by_name != by_label:
            regions[label] = by_name.region
        elif label.upper() == "NAM" and covered and "NAM" not in covered.split():
            regions[label] = "NAM"
    return regions


def _routed_by_regions(table: xr.Dataset, geography: Geography) -> xr.Dataset:
    countries = labels_of(table, "country")
    geography = with_usual_regions(geography, _pools_under_other_codes(table))
    lost, transit = lost_shares(geography, countries)
    for message in unused_edits(geography, countries):
        caution(message)
    return (
        table.assign(lost_share=(LINK, lost), transit_share=(LINK, transit))
        .assign_coords(chokepoint_coords(geography))
        .assign_coords(region=("country", texts(regions_of(geography, countries))))
    )


def kind_of(world: xr.Dataset) -> type[AnyGeography]:
    return SeaRoutes if is_sea_routed(world) else Geography


def with_geography(world: xr.Dataset, geography: AnyGeography) -> xr.Dataset:
    table = without_routes(aligned(world, ("flows", *MARGINS)))
    routed = (
        routed_by_ports(table, geography) if isinstance(geography, SeaRoutes) else _routed_by_regions(table, geography)
    )
    return annotated(routed, money_units(world)).assign_attrs(xchoke_format_version=FORMAT_VERSION)


def with_new_economies(table: xr.Dataset, world: xr.Dataset, named: list[str], geography: AnyGeography) -> xr.Dataset:
    """Route the economies not `named` by the geography, and keep the world's own shares between its other economies."""
    if is_sea_routed(world) != isinstance(geography, SeaRoutes):
        return with_geography(table, geography)
    if isinstance(geography, SeaRoutes):
        return annotated(routed_like(table, world, named, geography), money_units(world))
    gates = labels_of(world, "chokepoint")
    if unknown := set(gates) - set(geography.chokepoints.index):
        raise GeographyError(f"To route the new economies, pass the geography that has {listed(sorted(unknown))}.")
    routed = with_geography(table, geography).sel(chokepoint=gates)
    among_named = routed["country"].isin(named) & routed["buyer_country"].isin(named)
    for name in ("lost_share", "transit_share"):
        own = peek(world[name] if name in world else (world["lost_share"] > 0) * 1.0).reset_coords(drop=True)
        own = own.reindex(country=routed["country"].values, buyer_country=routed["country"].values)
        routed[name] = own.where(among_named.reset_coords(drop=True), routed[name].reset_coords(drop=True)).variable
    gate_coords = {
        name: c.variable for name, c in world.coords.items() if c.dims == ("chokepoint",) and name != "chokepoint"
    }
    return annotated(routed.assign_coords(gate_coords), money_units(world))
