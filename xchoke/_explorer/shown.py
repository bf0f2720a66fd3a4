"""An answer, and how the page is asked to show it."""

from dataclasses import dataclass

import xarray as xr

from xchoke._analysis.results.groups import Members, whom
from xchoke._catalogue.fuels import BOTH, FUELS
from xchoke._explorer.measures import OUTPUT, Measure
from xchoke._explorer.view import View
from xchoke._present.wording import as_loss
from xchoke._world.labels import display_names
from xchoke._world.schema import labels_of
from xchoke.errors import ParameterError


@dataclass(frozen=True)
class Shown:
    view: View  # an effective one
    answer: xr.Dataset
    country: str = ""
    sector: str = ""
    pinned: "Shown | None" = None
    difference: bool = False
    asked: Measure = OUTPUT

    @property
    def measure(self) -> Measure:
        """Output, where the answer has no prices."""
        return self.asked if self.asked.variable in self.answer and not self.sector else OUTPUT

    @property
    def compared(self) -> "Shown | None":
        """The pinned one, if it has this measure."""
        return self.pinned if self.pinned and self.measure.variable in self.pinned.answer else None

    def whom_in(self, answer: xr.Dataset) -> Members | None:
        try:
            return whom(answer, self.country or None)
        except ParameterError:  # the paper's table lacks it
            return None

    def sector_in(self, answer: xr.Dataset) -> str:
        """The chosen sector, or the one that holds it in the paper's table."""
        return BOTH if self.sector in FUELS and self.sector not in labels_of(answer, "sector") else self.sector

    @property
    def sector_name(self) -> str:
        return display_names(self.figures(self.answer)[0], "sector")[0] if self.sector else ""

    def figures(self, answer: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray | None]:
        """Shares and money by economy, of the chosen sector if there is one."""
        if not self.sector:
            return self.measure.figures(answer)
        own = answer[["total_sector_loss", "total_sector_gdp_loss"]].sel(sector=self.sector_in(answer))
        return own["total_sector_loss"], own["total_sector_gdp_loss"]

    @property
    def before(self) -> xr.DataArray | None:
        """The pinned shares; missing for an economy that its table lacks."""
        return self.figures(self.compared.answer)[0].reindex(country=self.answer["country"]) if self.compared else None

    @property
    def maps_change(self) -> bool:
        return self.difference and self.compared is not None

    @property
    def mapped(self) -> xr.DataArray:
        values = self.figures(self.answer)[0]
        text = f"{self.sector_name}: loss, as a share of a year's output" if self.sector else self.measure.quantity
        if self.difference and (before := self.before) is not None:
            values, text = values.copy(data=values.values - before.values), f"{text}, less the pinned scenario's"
        return values.assign_attrs(long_name=text)

    def in_words(self, value: float) -> str:
        """One of those that are mapped."""
        if self.maps_change:
            return f"{as_loss(abs(value))} {'better' if value < 0 else 'worse'} off than pinned"
        return self.measure.in_words(value)

    def python_line(self, world: str) -> str:
        """`world` is code."""
        variable = "total_sector_loss" if self.sector else self.measure.variable
        drawn = variable.removeprefix("total_") if self.view.is_annual else variable
        drawn += f".sel(sector={self.sector_in(self.answer)!r})" * bool(self.sector)
        line = f"import xchoke; result = {self.view.python_call(world)}; result.{drawn}.choke.plot_map()"
        if not (self.country and (chosen := self.whom_in(self.answer))):
            return line
        if chosen.countries == [chosen.label]:
            return f"{line}; result.choke.economy({chosen.label!r})"
        return f"{line}; result.choke.groups({ {chosen.name: chosen.countries}!r})"
