"""The shipped table with six Gulf economies estimated into it."""

import dask.array as da
import numpy as np
import xarray as xr
from dask import delayed

from xchoke._geography.ports.sea_routes import SeaRoutes
from xchoke._readers.bundled.icio2022 import read_flows, unrouted_icio2022
from xchoke._util.shipped import DATA, shipped_csv
from xchoke._version import __version__
from xchoke._world.caveats import GULF_SOURCE
from xchoke._world.estimation.cells import DenseCells
from xchoke._world.estimation.extension import Extension
from xchoke._world.estimation.figures import read_figures
from xchoke._world.estimation.operator import estimate, extended_table
from xchoke._world.routing import with_geography
from xchoke._world.schema import stamp

# Iran is no pure oil state, so its pattern is Saudi Arabia and Türkiye together.
PATTERNS = {"BHR": ["SAU"], "IRN": ["SAU", "TUR"], "IRQ": ["SAU"], "KWT": ["SAU"], "OMN": ["SAU"], "QAT": ["SAU"]}
# The estimate's totals by industry, kept so that opening the world need not read its flows.
MARGINS_FILE = DATA / "world2022_margins.npz"


def estimate_gulf() -> Extension:
    figures = read_figures(shipped_csv("gulf_figures.csv"))
    return estimate(unrouted_icio2022(), DenseCells(read_flows(room=len(figures))), figures, PATTERNS)


def _flows() -> np.ndarray:
    return estimate_gulf().flows


def unrouted_world2022() -> xr.Dataset:
    with np.load(MARGINS_FILE) as stored:
        margins = dict(stored)
    building = delayed(_flows, name=f"read-world2022-{__version__}", pure=True)()
    flows = da.from_delayed(building, margins["output"].shape * 2, float)
    table = extended_table(unrouted_icio2022(), list(PATTERNS), margins | {"flows": flows})
    return table.assign_attrs(stamp(GULF_SOURCE))


def open_world2022() -> xr.Dataset:
    return with_geography(unrouted_world2022(), SeaRoutes())
