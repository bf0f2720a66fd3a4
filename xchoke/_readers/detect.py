"""From a path to its reader. Formats are told apart by content where it shows, since names are changed and reused."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr

from xchoke._catalogue.classifications import REV3, classify
from xchoke._files.bundles import File, files_in, on_disk, unpacked
from xchoke._files.sheets import Sheet
from xchoke._geography.interface import GeographyLike, as_geography
from xchoke._readers.parsing import yearly_files
from xchoke._readers.parsing.assembly import RawTable, Sectors, assemble
from xchoke._readers.parsing.large_text import LargeText, TextOptions
from xchoke._readers.parsing.lookalikes import refuse_by_start, unknown_bundle
from xchoke._readers.parsing.valuation import caution_of_valuation, titles_of
from xchoke._readers.publishers import eora, exiobase, figaro, gloria, gloria_world, gtap, netcdf, wiod, wiod_frames
from xchoke._readers.publishers.matrix import read_matrix
from xchoke._readers.publishers.paper_archive import find_folder, read_paper_archive
from xchoke._util.cautions import caution
from xchoke._world.aggregation import aggregate
from xchoke._world.compaction import compact, marked_compacted
from xchoke._world.routing import kind_of, with_geography
from xchoke._world.schema import annotated, classified, divisions_of, labels_of, money_units, sector_coords

Years = list[int] | str | None

_IN_PARTS = (gloria.FLOWS, eora.FLOWS, exiobase.FLOWS)


@dataclass(frozen=True)
class Reader:
    geography: GeographyLike
    sectors: Sectors
    text: TextOptions
    pooling: gloria_world.Pooling
    compact: bool

    def read(self, path: Path, years: Years) -> Iterator[xr.Dataset]:
        if path.is_dir():
            if find_folder(path):
                yield self._adjusted(read_paper_archive(path, self.sectors.seaborne))
            else:
                yield from self._bundle(path, years)
            return
        file = on_disk(path)
        file = unpacked(path, file.start()) or file
        if (start := file.start()).startswith(netcdf.SIGNATURES):
            yield self._adjusted(netcdf.read_netcdf(path, self.compact and not self._pools))
        elif start[257:262] == b"ustar":
            yield self._adjusted(read_paper_archive(path, self.sectors.seaborne))
        elif gtap.is_har(path.name, start):
            yield self._world(gtap.read_gtap_table(path))
        elif any(pattern.fullmatch(path.name) for pattern in _IN_PARTS):
            with files_in(path.absolute().parent) as files:
                yield self._in_parts(files, on_disk(path, "."), path)
        elif start.startswith(b"PK") and file.size:  # not one that was compressed again
            yield from self._bundle(path, years)
        else:
            yield from map(self._world, self._tables(file, yearly_files.year_in(path.name), path, years))

    def _bundle(self, path: Path, years: Years) -> Iterator[xr.Dataset]:
        with files_in(path) as files:
            if not path.is_dir() and yearly_files.is_workbook(files):
                yield from map(self._world, self._tables(on_disk(path), yearly_files.year_in(path.name), path, years))
            elif found := _flows_among(files):
                dated = [(_year_of(file, path), file) for file in found]
                yield from (
                    self._in_parts(files, file, path) for _, file in yearly_files.chosen(path.name, dated, years)
                )
            elif sheets := yearly_files.sheets_among(files):
                for year, file in yearly_files.chosen(path.name, sheets, years):
                    wanted = [year] if year and isinstance(years, list) else years
                    yield from map(self._world, self._tables(file, year, path, wanted))
            elif path.is_dir() and (packed := _zips_of_tables(path, files, years)):
                for each, own_years in packed:
                    yield from self._bundle(each, own_years)
            else:
                raise unknown_bundle(path.name, files)

    def _in_parts(self, files: Sequence[File], flows: File, path: Path) -> xr.Dataset:
        year = _year_of(flows, path)
        title = path.absolute().parent.name if path.name == flows.name else path.absolute().name
        caution_of_valuation(flows.name, [flows.name, flows.folder, title])
        if eora.FLOWS.fullmatch(flows.name):
            return self._world(eora.read_eora(files, flows, path, year, self.text))
        if exiobase.FLOWS.fullmatch(flows.name):
            return self._world(exiobase.read_exiobase(files, flows, title, year, self.text))
        table, geography = gloria.Gloria(files, flows, path, self.text), as_geography(self.geography)
        if self._pools:
            world = gloria_world.pooled(table, year, geography, self.sectors, self.pooling, self.compact)
        else:
            world = gloria_world.whole(table, year, geography, self.sectors, self.compact)
        return marked_compacted(world) if self.compact else world

    def _sheet(self, file: File) -> Sheet:
        """Of FIGARO's flat file, only the start."""
        refuse_by_start(file.name, start := file.start(1 << 16))
        if start.startswith(wiod_frames.R_MARKS) or wiod_frames.is_stata(file.name, start):
            return wiod_frames.as_sheet(file.name, file.read())
        if figaro.may_be_flat(start) and figaro.columns_of(head := LargeText(file, self.text).head):
            return head
        return self.text.sheet(file)

    def _tables(self, file: File, year: int | None, path: Path, wanted: Years) -> Iterable[RawTable]:
        sheet = self._sheet(file)
        caution_of_valuation(file.name, [*titles_of(sheet), file.name, file.folder, path.name])
        if flat := figaro.columns_of(sheet):
            return figaro.read_flat(file, sheet, flat, year, wanted)
        if (header := wiod_frames.header_of(sheet)) is not None:
            return [wiod_frames.read_wiod_frame(sheet, header, year)]
        layout = wiod.layout_of(sheet)
        return [read_matrix(sheet, year) if layout is None else wiod.read_wiod(sheet, layout, year)]

    @property
    def _pools(self) -> bool:
        return any(each is not None for each in self.pooling)

    def _reduced(self, world: xr.Dataset) -> xr.Dataset:
        world = aggregate(world, *self.pooling) if self._pools else world
        return compact(world) if self.compact else world

    def _world(self, raw: RawTable) -> xr.Dataset:
        sectors = self.sectors if self.sectors.seaborne is not None else replace(self.sectors, seaborne=raw.seaborne)
        return self._reduced(assemble(raw, as_geography(self.geography), sectors))

    def _adjusted(self, world: xr.Dataset) -> xr.Dataset:
        """A world that came with its own geography, changed only where asked."""
        labels, (seaborne, classification) = (
            labels_of(world, "sector"),
            (self.sectors.seaborne, self.sectors.classification),
        )
        if classification is not None:
            world = annotated(classified(world, seaborne, classification), money_units(world))
        elif seaborne is not None:
            flags = sector_coords(labels, seaborne, classify(labels))["seaborne"]
            world = annotated(world.assign_coords(seaborne=flags), money_units(world))
        elif "classification" not in world.attrs:
            read = classify(labels)
            if read.classification in (REV3, "wiod35") and read.divisions != divisions_of(world):
                caution(
                    "This world's sectors look like ISIC Rev. 3, but were saved as Rev. 4, so the wrong ones may sail. "
                    f"Open it with classification={read.classification!r}."
                )
        if self.geography is not None:
            world = with_geography(world, as_geography(self.geography, kind_of(world)))
        return self._reduced(world)


def _flows_among(files: Sequence[File]) -> list[File]:
    """The files of flows of tables that come in parts. EXIOBASE's coefficients serve only where it has no flows."""
    found = [file for file in files if any(pattern.fullmatch(file.name) for pattern in _IN_PARTS)]
    with_flows = {file.folder for file in found if file.name == "Z.txt"}
    return [file for file in found if not (file.name == "A.txt" and file.folder in with_flows)]


def _zips_of_tables(folder: Path, files: Sequence[File], years: Years) -> list[tuple[Path, Years]]:
    """A folder's only zip or, of several, those with a table in parts: GLORIA's satellite accounts are none."""
    zips = {file: folder / file.folder / file.name for file in yearly_files.zips_among(files)}
    if len(zips) == 1:
        return [(path, years) for path in zips.values()]
    dated: list[tuple[int | None, File]] = []
    for file, path in zips.items():
        with files_in(path) as inside:
            dated += [(year, file) for year in {_year_of(flows, path) for flows in _flows_among(inside)}]
    chosen = yearly_files.chosen(folder.name, dated, years) if dated else []
    return [(zips[file], None if year is None else [year]) for year, file in chosen]


def _year_of(flows: File, path: Path) -> int | None:
    if dated := gloria.FLOWS.fullmatch(flows.name):
        return int(dated[1])
    folder = path.absolute().parent if path.name == flows.name else path.absolute()
    return next(filter(None, map(yearly_files.year_in, (flows.name, flows.folder, folder.name))), None)
