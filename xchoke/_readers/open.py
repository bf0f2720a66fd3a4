"""Open a table, whatever its format."""

import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import xarray as xr

from xchoke._catalogue.names import listed
from xchoke._files.sheets import PathLike
from xchoke._geography.interface import GeographyLike
from xchoke._readers.detect import Reader, Years
from xchoke._readers.parsing.assembly import Sectors
from xchoke._readers.parsing.large_text import TextOptions
from xchoke._world.aggregation import Grouping
from xchoke._world.schema import Seaborne, annotated, money_units
from xchoke._world.years import stack_years
from xchoke.errors import ParameterError, TableError


def open_table(
    path: PathLike | Iterable[PathLike] | Mapping[int, PathLike],
    *,
    year: int | Iterable[int] | str | None = None,
    geography: GeographyLike = None,
    seaborne: Seaborne = None,
    decimal: str | None = None,
    encoding: str | None = None,
    classification: str | None = None,
    pool_countries: Grouping = None,
    pool_sectors: Grouping | str = None,
    compact: bool = False,
    progress: bool = True,
) -> xr.Dataset:
    """Read a world input-output table into memory and attach its geography.

    Args:
        path: A table of the OECD, FIGARO, WIOD, the ADB, Eora26, EXIOBASE 3, GLORIA or GTAP, as a file, zip or
            folder; the paper's archive; or a world saved as NetCDF. A list, or a dict of year to path, stacks on
            ``year``.
        year: The year to take from a zip. A list, or ``"all"``, stacks on ``year``.
        geography: A ``Geography``, ``SeaRoutes()``, or files of changes to the default one. NetCDF and the paper's
            archive keep their own unless this is given.
        seaborne: The sectors whose output sails. Needed only if they follow no known classification.
        decimal: ``"."`` or ``","``, for a file whose numbers could be read either way.
        encoding: The code page of a file that is neither Unicode nor Windows-1252.
        classification: What the sector labels are, if they do not show it: ``"isic4"``, ``"isic3"``, ``"wiod35"``,
            ``"wiod56"``, ``"eora26"``, ``"exiobase"``, ``"gloria"`` or ``"gtap"``.
        pool_countries: Groups of economies, as in ``aggregate``. GLORIA is pooled as it is read, to save memory.
        pool_sectors: The same for sectors; ``"isic"`` gives about the OECD's fifty.
        compact: Return ``world.choke.compact()``. The cells of GLORIA and of NetCDF are then never held all at
            once, and those of other tables one year at a time. A world that was saved compact stays so anyway.
        progress: Show a progress bar on a long read.
    """
    years = _years(year)
    seaborne = seaborne if seaborne is None or isinstance(seaborne, Mapping | str) else list(seaborne)
    # Files are read once a table says which kind of geography they change.
    given = list(geography) if isinstance(geography, Iterator) else geography
    reader = Reader(
        given,
        Sectors(seaborne, classification),
        TextOptions(encoding, decimal, progress),
        (pool_countries, pool_sectors),
        compact,
    )
    if isinstance(path, str | os.PathLike):
        worlds = list(reader.read(Path(path).expanduser(), years))
        if year is None or (years != "all" and isinstance(year, numbers.Integral | str)):
            world = _in_years(worlds[0], years)
            return world.squeeze("year") if year is not None and "year" in world.dims else world
    elif isinstance(path, Mapping):
        worlds = [
            _in_years(world if "year" in world.dims else world.drop_vars("year", errors="ignore"), [int(dated)])
            for dated, file in path.items()
            for world in list(reader.read(Path(file).expanduser(), [int(dated)]))
        ]
    else:
        worlds = [
            world for file in path for world in reader.read(Path(file).expanduser(), None if year is None else "all")
        ]
    if not worlds:
        raise ParameterError("No table was given.")
    return _in_years(stack_years(worlds), years)


def _years(year: int | Iterable[int] | str | None) -> Years:
    if year is None or (isinstance(year, str) and year == "all"):
        return year
    try:
        years = [int(each) for each in (year if isinstance(year, Iterable) and not isinstance(year, str) else [year])]
    except (TypeError, ValueError):
        years = []
    if not years:
        raise ParameterError(f"year must be a year, a list of years or 'all', not {year!r}.")
    return years


def _in_years(world: xr.Dataset, years: Years) -> xr.Dataset:
    """Keep the years asked for. A table that does not say its year takes the one given."""
    if not isinstance(years, list):
        return world
    if "year" not in world.coords and len(years) == 1:
        return annotated(world.assign_coords(year=years[0]), money_units(world))
    held = world["year"].values.reshape(-1).tolist() if "year" in world.coords else []
    if not (set(years) <= set(held) if "year" in world.dims else set(held) & set(years)):
        raise TableError(f"The year {listed(years)} was asked for, but the table holds {listed(held) or 'one year'}.")
    return world.sel(year=years) if "year" in world.dims else world
