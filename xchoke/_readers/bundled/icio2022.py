"""The table inside the package."""

import dask.array as da
import numpy as np
import xarray as xr
from dask import delayed

from xchoke._files.netcdf_paths import open_netcdf
from xchoke._geography.regions.geography import Geography
from xchoke._readers.parsing.assembly import Sectors, labelled
from xchoke._util.shipped import DATA
from xchoke._version import __version__
from xchoke._world.caveats import SHIPPED_SOURCE
from xchoke._world.routing import with_geography
from xchoke._world.schema import MARGINS, accounts, annotated, labels_of, stamp


def _open() -> xr.Dataset:
    return open_netcdf(DATA / "icio2022.nc", cache=False)


def read_flows(room: int = 0) -> np.ndarray:
    """With zeros for `room` more economies.

    It runs where the work runs, so on a cluster the table is read from each machine's own install.
    """
    with _open() as stored:
        countries, sectors = stored["flows"].shape[:2]
        flows = np.zeros((countries + room, sectors) * 2)
        for country, out in enumerate(flows[:countries, :, :countries]):
            np.divide(stored["flows"].variable[country].values, stored.attrs["steps_per_million_usd"], out=out)
    return flows


def unrouted_icio2022() -> xr.Dataset:
    with _open() as stored:
        margins = [stored[name].values / stored.attrs["steps_per_million_usd"] for name in MARGINS]
        # One chunk, since every solve needs the whole table.
        reading = delayed(read_flows, name=f"read-icio2022-{__version__}", pure=True)()
        flows = da.from_delayed(reading, stored["flows"].shape, float)
        table = accounts(flows, margins, labels_of(stored, "country"), labels_of(stored, "sector"))
    return annotated(
        labelled(table, Sectors(classification="isic4")).assign_coords(year=2022), "million USD"
    ).assign_attrs(stamp(SHIPPED_SOURCE))


def open_icio2022() -> xr.Dataset:
    return with_geography(unrouted_icio2022(), Geography())
