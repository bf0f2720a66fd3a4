"""xchoke's own NetCDF files."""

from pathlib import Path

import xarray as xr

from xchoke._files.netcdf_paths import open_netcdf
from xchoke._util.limits import check_fits, check_industries
from xchoke._world.accounting import caution_of_gaps
from xchoke._world.compaction import compact
from xchoke._world.flows import spending_of, trade_of
from xchoke._world.labels import peek
from xchoke._world.magnitude import caution_of_size
from xchoke._world.schema import (
    BUYER,
    FORMAT_VERSION,
    MARGINS,
    NODE,
    aligned,
    extra_dims,
    is_compact,
    labels_of,
    money_units,
)
from xchoke.errors import TableError

SIGNATURES = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


def read_netcdf(path: Path, compacted: bool) -> xr.Dataset:
    try:
        with open_netcdf(path) as stored:
            version = stored.attrs.get("xchoke_format_version", FORMAT_VERSION)
            if version > FORMAT_VERSION:
                raise TableError(
                    f"it is in format version {version}; this xchoke reads up to {FORMAT_VERSION}. Upgrade."
                )
            world = aligned(stored).assign_attrs(source=stored.attrs.get("source", path.name))
            check_industries(path.name, world.sizes["country"] * world.sizes["sector"])
            if compacted and not is_compact(world):
                blocks = dict.fromkeys(["sector", *extra_dims(world[["flows"]])], 1)
                world = compact(world.assign(flows=world["flows"].chunk(blocks)))
            advice = "Pass compact=True, or open it lazily with xr.open_dataset(path, chunks={'year': 1})."
            check_fits(path.name, world.nbytes, advice)
            world = peek(world).load().drop_encoding()
    except TableError as cause:
        raise TableError(f"{path.name}: {cause}") from cause
    except (OSError, RuntimeError) as cause:
        raise TableError(f"{path.name} is damaged or truncated ({cause}).") from cause
    countries = labels_of(world, "country")
    if not extra_dims(world):
        sales = trade_of(world).sum("buyer_country", skipna=False).transpose(*NODE).values
        spending = spending_of(world).transpose(*BUYER).values
        margins = [world[name].transpose(*NODE).values.ravel() for name in MARGINS]
        caution_of_gaps(path.name, sales.ravel(), spending.ravel(), margins, countries)
    for added in world["value_added"].transpose(..., *NODE).values.reshape(-1, len(countries) * world.sizes["sector"]):
        caution_of_size(path.name, money_units(world), added, countries)
    return world
