"""Open a table, whatever its format."""

import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from xchoke._catalogue.names import listed
from xchoke._files.sheets import PathLike, Sheet, read_file
from xchoke._geography.interface import GeographyLike, as_geography
from xchoke._readers import netcdf, wiod, zips
from xchoke._readers.assembly import assemble
from xchoke._readers.matrix import read_matrix
from xchoke._readers.paper_archive import read_paper_archive
from xchoke._world.routing import kind_of, with_geography
from xchoke._world.schema import Seaborne, annotated, labels_of, money_units, sector_coords
from xchoke._world.years import stack_years
from xchoke.errors import ParameterError, TableError

Years = list[int] | str | None

_COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ", b"BZh")


def open_table(
    path: PathLike | Iterable[PathLike] | Mapping[int, PathLike],
    *,
    year: int | Iterable[int] | str | None = None,
    geography: GeographyLike = None,
    seaborne: Seaborne = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> xr.Dataset:
    """Read a world input-output table into memory and attach its geography.

    Args:
        path: OECD ICIO, FIGARO or WIOD 2016 as CSV, Excel or zip; the paper's archive, packed or
            unpacked; or a world saved as NetCDF. A list, or a dict of year to path, stacks on ``year``.
        year: The year to take from a zip. A list, or ``"all"``, stacks on ``year``.
        geography: A ``Geography``, ``SeaRoutes()``, or files of changes to the default one. NetCDF and the paper's
            archive keep their own unless this is given.
        seaborne: The sectors whose output sails. Needed unless they have ISIC or NACE codes.
        decimal: ``"."`` or ``","``, for a file whose numbers could be read either way.
        encoding: The code page of a file that is neither Unicode nor Windows-1252.
    """
    years = _years(year)
    seaborne = seaborne if seaborne is None or isinstance(seaborne, Mapping | str) else list(seaborne)
    # Files are read once a table says which kind of geography they change.
    given = list(geography) if isinstance(geography, Iterator) else geography
    reader = _Reader(given, seaborne, decimal, encoding)
    if isinstance(path, str | os.PathLike):
        worlds = list(reader.read(path, years))
        if year is None or (years != "all" and isinstance(year, numbers.Integral | str)):
            world = _in_years(worlds[0], years)
            return world.squeeze("year") if year is not None and "year" in world.dims else world
    elif isinstance(path, Mapping):
        worlds = [
            _in_years(world if "year" in world.dims else world.drop_vars("year", errors="ignore"), [int(dated)])
            for dated, file in path.items()
            for world in reader.read(file, [int(dated)])
        ]
    else:
        worlds = [world for file in path for world in reader.read(file, None if year is None else "all")]
    if not worlds:
        raise ParameterError("No table was given.")
    return _in_years(stack_years(worlds), years)


@dataclass(frozen=True)
class _Reader:
    geography: GeographyLike
    seaborne: Seaborne
    decimal: str | None
    encoding: str | None

    def read(self, path: PathLike, years: Years) -> Iterator[xr.Dataset]:
        """Formats are told apart by content, since names are changed and reused."""
        file = Path(path).expanduser()
        start = b"" if file.is_dir() else _start(file)
        if start.startswith(netcdf.SIGNATURES):
            yield self._adjusted(netcdf.read_netcdf(file))
        elif file.is_dir() or start.startswith(_COMPRESSED) or start[257:262] == b"ustar":
            yield self._adjusted(read_paper_archive(file, self.seaborne))
        elif start.startswith(b"PK") and not zips.is_workbook(file):
            yield from (self._sheet(*member) for member in zips.read_zip(file, years))
        else:
            yield self._sheet(file.name, zips.year_in(file.name), read_file(file))

    def _sheet(self, name: str, year: int | None, data: bytes) -> xr.Dataset:
        sheet = Sheet(name, data, encoding=self.encoding, decimal=self.decimal)
        position = wiod.header_position(sheet)
        raw = read_matrix(sheet, year) if position is None else wiod.read_wiod(sheet, position, year)
        return assemble(raw, as_geography(self.geography), self.seaborne)

    def _adjusted(self, world: xr.Dataset) -> xr.Dataset:
        """A world that came with its own geography, changed only where asked."""
        if self.seaborne is not None:
            flags = sector_coords(labels_of(world, "sector"), self.seaborne)["seaborne"]
            world = annotated(world.assign_coords(seaborne=flags), money_units(world))
        return world if self.geography is None else with_geography(world, as_geography(self.geography, kind_of(world)))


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


def _start(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            return stream.read(512)
    except OSError as cause:
        raise TableError(f"Cannot read {file}: {cause.strerror}.") from cause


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
