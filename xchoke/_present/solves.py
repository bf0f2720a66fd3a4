"""The solves behind a closure's briefs, which all economies share: the answer, its draws, and the other gates."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._analysis.results.apply import for_part, one_case
from xchoke._analysis.results.measures import has_prices
from xchoke._analysis.studies.ranges import drawn_impacts
from xchoke._model.closures.intensities import gates_in, intensities, single_intensities
from xchoke._model.impact import impact
from xchoke._model.options.declarations import of_stages
from xchoke._model.options.gate_names import GateNames, severities
from xchoke._model.options.option import Stage
from xchoke._model.steps import disruption, trade_at_risk
from xchoke._present.wording import as_percent
from xchoke._util.progress import compute
from xchoke._world.caveats import cuts_final_goods
from xchoke._world.labels import closed_days, values_of
from xchoke._world.schema import TRADE, labels_of, seaborne_of
from xchoke.errors import ParameterError

_OF_OTHER_GATES = ("world_loss", "loss", "gdp_loss", "income_loss")


class Solves:
    """Each is made when it is first asked for, but for the impact itself."""

    def __init__(
        self, world: xr.Dataset, closure: Any, options: Mapping[str, Any], result: xr.Dataset | None, draws: int | None
    ) -> None:
        self.world, self.options, self._closure, self._draws = world, options, closure, draws
        if result is None:
            result = impact(world, closure, for_part(options, "brief"))
        within = ("time", "country", "sector", "channel", "chokepoint", "market")
        self.result = compute(one_case(result, within, "A brief"), False)
        if self.result["converged"].dims != ("time",):
            raise ParameterError("A brief takes one closure.")
        self.gates = gates_in(str(self.result["closed"].item()))
        self._alone: dict[str, xr.Dataset] = {}

    @cached_property
    def drawn(self) -> xr.Dataset | None:
        return None if self._draws == 0 else drawn_impacts(self.world, self._closure, self.options, self._draws)

    @cached_property
    def trade(self) -> np.ndarray:
        """(seller, sector, buyer), in the goods that a gate cuts."""
        trade = trade_at_risk(self.world, {"final_goods": cuts_final_goods(self.result)}).transpose(*TRADE).values
        return trade * seaborne_of(self.world)[:, None]

    @cached_property
    def disrupted(self) -> np.ndarray:
        """The part of that which a full closure disrupts."""
        return (
            self.trade
            * disruption(self.world, self.gates, of_stages(self.options, Stage.ROUTING)).transpose(*TRADE).values
        )

    @cached_property
    def _at_risk(self) -> xr.DataArray:
        """(gate, seller, buyer), for the main gates but the one that is closed."""
        trade, lost = xr.DataArray(self.trade, dims=TRADE), self.world["lost_share"]
        if "sea_share" in self.world:
            trade = trade * self.world["sea_share"].variable
        others = [gate for gate in GateNames(self.world).usual if [gate] != list(self.gates)]
        lost = lost.sel(chokepoint=others).reset_coords(drop=True)
        by_link = xr.dot(lost, trade, dim="sector") if "sector" in lost.dims else lost * trade.sum("sector")
        return by_link.transpose("chokepoint", *TRADE[::2])

    def gates_at_risk(self, inside: np.ndarray) -> pd.Series:
        """These economies' trade that each other main gate puts at risk, where there is any."""
        at_risk = pd.Series(
            self._at_risk.values[:, inside[:, None] | inside].sum(1), self._at_risk["chokepoint"].values
        )
        return at_risk[at_risk > 0]

    def _furthest_closed(self) -> tuple[xr.DataArray, xr.DataArray | None]:
        """The intensity and severity of the gate that is closed furthest, perhaps by sector."""
        intensity, severity = intensities(self.world, self._closure), self.options.get("severity")
        if severity is not None and "gate" in (severity := severities(self.world, severity)).dims:
            closed = (intensity > 0).any([dim for dim in intensity.dims if dim != "gate"]).values
            # A gate without one closes as usual, and so will the others.
            severity = severity.isel(gate=closed).max("gate", skipna=False)
            severity = None if severity.isnull().any() else severity

        def labelled(shares: Any) -> Any:
            by_sector = shares is not None and "sector" in shares.dims
            return shares.assign_coords(sector=labels_of(self.world, "sector")) if by_sector else shares

        return labelled(intensity.max("gate")), labelled(severity)

    @cached_property
    def how_far_closed(self) -> str:
        """What the other gates share with this closure, beside its length."""
        if "severity" in self.result.data_vars:
            return "on the same path of severity"
        intensity, severity = self._furthest_closed()
        if intensity.ndim or (severity is not None and severity.ndim):
            return "as far, sector by sector"
        parts = [] if severity is None else [f"with {as_percent(float(severity))} of its traffic stopped"]
        return ", ".join(parts + [f"at intensity {float(intensity):g}"] * bool(intensity < 1)) or "as fully"

    def _solve_alone(self, gates: list[str]) -> xr.Dataset:
        each = single_intensities(self.world, gates).rename(
            chokepoint="gate_closed", chokepoint_name="gate_closed_name"
        )
        closure = each.rename(gate="chokepoint").assign_coords(chokepoint=labels_of(self.world, "chokepoint"))
        options = for_part(self.options, "gates") | {"duration": float(values_of(self.result, "duration"))}
        if has_prices(self.result):  # the prices that were recorded or given are not those of another gate
            options |= {"prices": "market", "oil_price": None}
        if "severity" in self.result.data_vars:
            options["until"] = None  # the path is already at its full length
            path = self.result["severity"].isel(time=closed_days(self.result).values > 0)
            closure = closure * path.reset_coords(drop=True).max("chokepoint")
            closure = closure.assign_coords(days=path["days"].variable)
        else:
            intensity, options["severity"] = self._furthest_closed()
            closure = closure * intensity
        solved = impact(self.world, closure, options, _OF_OTHER_GATES)
        return solved[[name for name in solved if str(name).startswith("total_")] + ["converged"]]

    def alone(self, gates: Iterable[str]) -> list[xr.Dataset]:
        """The totals with each of these closed alone, as far and for as long."""
        gates = list(gates)
        if new := [gate for gate in gates if gate not in self._alone]:
            solved = self._solve_alone(new)
            self._alone |= {gate: solved.isel(gate_closed=at) for at, gate in enumerate(new)}
        return [self._alone[gate] for gate in gates]

    @property
    def converged(self) -> bool:
        """Of all that has been solved so far."""
        solved = (self.result, vars(self).get("drawn"), *self._alone.values())
        return all(bool(each["converged"].all()) for each in solved if each is not None)
