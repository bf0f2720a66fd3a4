"""A table that the explorer shows, and what can be asked of it."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import product

import xarray as xr

from xchoke import datasets
from xchoke._catalogue.economies import find_economy
from xchoke._catalogue.fuels import CRUDE
from xchoke._catalogue.names import match
from xchoke._explorer.view import blockade_of
from xchoke._geography.ports.blockade import Blockade, modes_of, places_closed
from xchoke._geography.regions.geography import Geography
from xchoke._model.closures.events import EVENTS
from xchoke._model.closures.paths import course_of_path
from xchoke._model.options.gate_names import GateNames
from xchoke._model.options.pipelines import are_usually_on, crude_sector, owners, shipped_lines
from xchoke._model.options.presets import preset_values, presets_of
from xchoke._model.options.prices import prices_are_on
from xchoke._util.cautions import collected_cautions
from xchoke._world.caveats import GULF_SOURCE, WORLD2024_SOURCE
from xchoke._world.fuels import REFINED, fuel_sectors
from xchoke._world.labels import proper_names, values_of
from xchoke._world.schema import COMPACTED, coverage, labels_of, source_of
from xchoke._world.shipping import is_sea_routed
from xchoke.errors import ParameterError


class Table:
    def __init__(self, world: xr.Dataset, name: str, code: str) -> None:
        """`name` is that of a ready-made table, or empty. `code` is the Python that gives it."""
        self.world, self.name, self.code = world, name, code
        self.names, self.is_routed = GateNames(world), is_sea_routed(world)
        fuels = set(fuel_sectors(world).values())
        self.has_fuels, self.has_crude = bool(fuels - {REFINED}), CRUDE in fuels
        self.usually_has_prices = prices_are_on(world, {})
        self.usually_has_pipelines = are_usually_on(world, presets_of(world, {}))

    @cached_property
    def loaded(self) -> xr.Dataset:
        return self.world.compute()

    @cached_property
    def paper(self) -> "Table":
        """The one that the paper's model uses in its place."""
        if source_of(self.world).removesuffix(COMPACTED) in (GULF_SOURCE, WORLD2024_SOURCE):
            return Table(datasets.icio2022(), "icio2022", "xchoke.datasets.icio2022()")
        world, code = self.world, self.code
        if self.is_routed:
            world, code = world.choke.with_geography(Geography()), f"{code}.choke.with_geography(xchoke.Geography())"
        if "default_preset" in world.attrs:  # the paper's model has none
            world, code = world.assign_attrs(default_preset=[]), f"{code}.assign_attrs(default_preset=[])"
        return Table(world, self.name, code)

    @cached_property
    def events(self) -> set[str]:
        """Those whose gate it has, and whose cargoes it can tell apart."""
        found = set()
        for event in EVENTS:
            with collected_cautions(), suppress(ParameterError):
                course_of_path(self.world, event, {})
                found.add(event)
        return found

    @cached_property
    def pipeline_owners(self) -> set[str]:
        """None, unless one sector holds crude oil."""
        codes = zip(shipped_lines()["economy"], owners(self.world), strict=True)
        return {code for code, label in codes if label} if crude_sector(self.world) else set()

    @cached_property
    def singles_out_fuels(self) -> bool:
        with suppress(ParameterError):
            return bool(preset_values(["energy_leak"], coverage(self.world)))
        return False

    @cached_property
    def _economies(self) -> dict[str, str]:
        """The codes of the countries that can be blockaded, by name."""
        pairs = zip(proper_names(self.world, "country"), labels_of(self.world, "country"), strict=True)
        found = {name: each.code for name, label in pairs if (each := find_economy(label)) and not each.pooled}
        return dict(sorted(found.items())) if self.is_routed else {}

    @cached_property
    def blockades(self) -> dict[str, str]:
        """Every entry that a view's blockades may hold, by what the page calls it. Those of ports alone come first."""
        with_ports, entries = set(values_of(self.world, "port_economy", []).tolist()), {}
        for land, air, (name, code) in product((False, True), (False, True), self._economies.items()):
            if air or land:
                blockade = Blockade(code, air=air, land=land)
                entries[f"{name}: {places_closed(blockade, code in with_ports)}"] = "_".join(
                    [code, *modes_of(blockade)]
                )
            elif code in with_ports:
                entries[name] = code
        return entries

    def blockade(self, text: str) -> str:
        """The entry for text such as "Taiwan:air"."""
        written = blockade_of(text)
        spellings = self._economies | {code: code for code in self._economies.values()}
        entry = "_".join([match(written.economy, spellings, "economy"), *modes_of(written)])
        if entry not in self.blockades.values():
            raise ParameterError(f"{text} is not an economy with ports. To shut its borders, write {entry}_land.")
        return entry

    def in_order(self, gates: Iterable[str]) -> tuple[str, ...]:
        closed = self.names.resolve(list(gates))
        return tuple(gate for gate in self.names.gates if gate in closed)
