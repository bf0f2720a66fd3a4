"""A GTAP 10 database as a donor of shares for the rest-of-world split."""

import contextlib
import io
import warnings
from pathlib import Path

import numpy as np
import xarray as xr

from xchoke._catalogue.economies import find_economy
from xchoke._catalogue.names import listed
from xchoke._files.sheets import PathLike
from xchoke._kernels.arrays import ratio
from xchoke._readers.harpy_import import import_harpy
from xchoke._util.limits import check_file_size
from xchoke._util.shipped import shipped_csv
from xchoke._world.schema import accounts, annotated, country_coords, stamp
from xchoke.errors import TableError

# Each array's header in the classic layout and in that of model version 7.
_TRADE = ("VIWS", "VCIF")
_DOMESTIC, _IMPORTED = ("VDFM", "VDFB"), ("VIFM", "VMFB")
_FACTORS = ("VFM", "EVFB")
_DOMESTIC_FINAL = (("VDPM", "VDPB"), ("VDGM", "VDGB"))
_IMPORTED_FINAL = (("VIPM", "VMPB"), ("VIGM", "VMGB"))
_INVESTMENT = "cgds"


class _Headers:
    def __init__(self, path: Path) -> None:
        self.name = path.name
        harpy = import_harpy()
        # harpy uses deprecated NumPy calls and prints tracebacks on a bad file.
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            try:
                check_file_size(path.name, path.stat().st_size)
                self._file = harpy.HarFileObj.loadFromDisk(str(path))
            except (OSError, ValueError, RuntimeError, LookupError, TypeError, EOFError) as cause:
                raise TableError(f"Cannot read {path} as a HAR file ({cause}).") from cause

    def has(self, name: str) -> bool:
        return name in {header.strip() for header in self._file.getHeaderArrayNames()}

    def array(self, names: tuple[str, ...], *dims: str) -> xr.DataArray:
        found = [header for header in self._file.getHeaderArrayNames() if header.strip() in names]
        if not found:
            raise TableError(
                f"{self.name} has no {' or '.join(names)} header. Is it GTAP's gsddat.har or basedata.har?"
            )
        header = self._file.getHeaderArrayObj(found[0])
        if len(header["sets"]) != len(dims):
            raise TableError(f"{self.name}: {found[0]} should run over {listed(dims)}.")
        labels = [[label.strip().casefold() for label in axis["dim_desc"]] for axis in header["sets"]]
        return xr.DataArray(header["array"].astype(float), coords=list(zip(dims, labels, strict=True)))


def read_gtap(path: PathLike) -> xr.Dataset:
    """A GTAP 10 HAR file as a donor for ``world.choke.split``: the OECD's 50 sectors, with the paper's blocks.

    Imports are shared out over origins by bilateral trade, the same for every user. Needs the ``gtap`` extra.
    """
    har = _Headers(Path(path).expanduser())
    trade = har.array(_TRADE, "good", "origin", "region")
    goods, regions = trade["good"].values.tolist(), trade["region"].values.tolist()
    by_sector, sectors = _concordance(har.name, goods)
    homes = _homes(regions)
    countries = sorted(set(homes), key=lambda code: (code.startswith("Other"), code))
    by_country = (np.array(homes)[:, None] == np.array(countries)).astype(float)

    def in_order(array: xr.DataArray) -> np.ndarray:
        order = {"good": goods, "user": goods, "origin": regions, "region": regions}
        try:
            return array.sel({dim: order[str(dim)] for dim in array.dims}).values
        except KeyError:
            raise TableError(f"{har.name}: its headers do not list the same regions and sectors.") from None

    def uses(
        firms: tuple[str, str], final: tuple[tuple[str, str], ...], investment: str
    ) -> tuple[np.ndarray, np.ndarray]:
        by_user = har.array(firms, "good", "user", "region")
        invested = (
            by_user.sel(user=_INVESTMENT)
            if _INVESTMENT in by_user["user"]
            else har.array((investment,), "good", "region")
        )
        return in_order(by_user), in_order(invested) + sum(in_order(har.array(n, "good", "region")) for n in final)

    domestic, domestic_final = uses(_DOMESTIC, _DOMESTIC_FINAL, "VDIB")
    imported, imported_final = uses(_IMPORTED, _IMPORTED_FINAL, "VMIB")
    origins = ratio(in_order(trade), in_order(trade).sum(1, keepdims=True))

    flows = np.zeros((len(countries), len(sectors)) * 2)
    for at, home in enumerate(by_country.argmax(1)):
        sourcing = (by_country.T @ origins[:, :, at].T)[:, None] * by_sector.T
        flows[:, :, home] += sourcing @ (imported[:, :, at] @ by_sector)
        flows[home, :, home] += by_sector.T @ domestic[:, :, at] @ by_sector
    final_demand = domestic_final + np.einsum("gor,gr->go", origins, imported_final)
    if har.has("VST"):  # shipping services sold to the global transport pool
        final_demand += in_order(har.array(("VST",), "good", "region").reindex(good=goods, fill_value=0.0))
    value_added = in_order(har.array(_FACTORS, "factor", "user", "region").sum("factor"))
    final_demand, value_added = (by_country.T @ values.T @ by_sector for values in (final_demand, value_added))
    donor = accounts(flows, [flows.sum((2, 3)) + final_demand, final_demand, value_added], countries, sectors)
    return annotated(donor.assign_coords(country_coords(countries)), "million USD").assign_attrs(
        stamp(f"{har.name} (GTAP)")
    )


def _concordance(name: str, goods: list[str]) -> tuple[np.ndarray, list[str]]:
    """Weights (GTAP sector, OECD sector) whose rows sum to one."""
    weights = shipped_csv("gtap_sectors.csv").pivot(index="gtap", columns="sector", values="weight").fillna(0.0)
    if unknown := [good for good in goods if good not in weights.index]:
        raise TableError(f"{name}: {listed(unknown)} are not among the 65 sectors of GTAP 10. Use unaggregated data.")
    return weights.loc[goods].to_numpy(), weights.columns.tolist()


def _homes(regions: list[str]) -> list[str]:
    """The OECD economy or the paper's block that each GTAP region belongs to."""
    composites = dict(shipped_csv("gtap_blocks.csv").itertuples(index=False))

    def home(region: str) -> str:
        economy = find_economy(region)
        if region in composites or not economy:
            return composites.get(region, "OtherRestOfWorld")
        return economy.code if economy.in_oecd_table else economy.block

    return [home(region) for region in regions]
