"""Solving the model on a world."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr

from xchoke._methods.base import Methods, with_options, with_options_of, with_options_over_time
from xchoke._model import operators, steps, timeline
from xchoke._model.closures.intensities import ClosureLike, Gates
from xchoke._model.closures.paths import ClosurePath
from xchoke._model.impact import impact
from xchoke._model.options.option import Stage
from xchoke._model.options.stocks import StocksLike, labelled_stocks


class Operators(Methods[xr.Dataset]):
    @with_options
    def solve(self, closure: ClosureLike, **options: Any) -> xr.Dataset:
        """Close some gates and find who loses. A chunked world gives a lazy result.

        Every operator takes the same [options](lists.md#options). A list of values becomes a dimension of that name,
        a DataArray broadcasts by its dimensions, and a dict sets the sectors it names.

        Args:
            closure: A gate, a ``Blockade``, a joint scenario, a list of those, or a dict of gate to the paper's
                intensity. For a partly closed gate use ``severity``, not an intensity.

        Returns:
            ``world_loss``, ``loss``, ``sector_loss`` and ``channel_loss`` as shares; ``gdp_loss``,
            ``sector_gdp``, ``activity`` and ``placement_deficit`` in money; ``fulfillment`` (h),
            ``distortion`` (kappa) and ``converged``. With [prices](methods.md), also ``income_loss``, ``trading_gain``,
            ``cost_of_living`` and ``subsidy_cost`` by economy, ``price_change`` by market, and ``oil_price``.
        """
        return operators.solve(self._data, closure, options)

    @with_options
    def scenarios(
        self, closures: Iterable[Gates] | Mapping[str, ClosureLike] | None = None, **options: Any
    ) -> xr.Dataset:
        """Solve a list of closures, or a dict of name to closure, along ``scenario``.

        By default: each gate alone and the three joint scenarios.
        """
        return operators.scenarios(self._data, closures, options)

    @with_options
    def single_closures(self, gates: Gates | None = None, **options: Any) -> xr.Dataset:
        """The whole result of closing each gate alone, along ``chokepoint``."""
        return operators.single_closures(self._data, gates, options)

    @with_options
    def exposure(self, gates: Gates | None = None, **options: Any) -> xr.DataArray:
        """Psi (country, chokepoint): each economy's loss of GDP when each gate closes alone."""
        return operators.exposure(self._data, gates, options)

    @with_options
    def lattice(self, gates: Gates | None = None, **options: Any) -> xr.Dataset:
        """``world_loss`` and ``loss`` under every subset of the gates, along ``scenario``.

        The coordinate ``is_closed(scenario, chokepoint)`` says what each closes; ``.choke.select`` picks by gate.
        """
        return operators.lattice(self._data, gates, options)

    @with_options_of(Stage.EVERY_SOLVE | Stage.PERIODS)
    def timeline(
        self, path: ClosurePath, *, stocks: StocksLike | None = None, until: Any = None, **options: Any
    ) -> xr.Dataset:
        """Solve each period of a closure path at its own severity s, which leaks 1 - s.

        Args:
            path: Severities over ``time`` with a ``chokepoint`` coordinate, a dict of gate to severities, or
                a recorded event: ``"hormuz_to_date"``, ``"hormuz_2026"``, ``"hormuz_2026_no_recovery"``,
                ``"hormuz_2026_record"``, ``"red_sea_2023"`` or ``"panama_2023"``. Periods last as long as the
                coordinate ``days`` says, or else from one evenly spaced date to the next. A dimension ``cargo`` may
                hold tanker and other, or oil, gas and other.
            stocks: As in ``impact``. By default there are none, and the periods are independent.
            until: The last day, as in ``"2027-06-30"``, ``"2027-06"`` or ``"2027"``. The path is cut short there, or
                its last severities are held, in months that the coordinate ``assumed`` marks.

        Returns:
            What ``solve`` does, by period. ``total_world_loss``, ``total_loss`` and ``total_gdp_loss`` weight
            the periods by their days and count against one year's GDP; ``mean_world_loss`` and ``mean_loss``
            count against the path's own length.
        """
        return timeline.timeline(self._data, path, options | {"stocks": stocks, "until": until})

    @with_options_over_time
    def impact(self, closure: ClosureLike | ClosurePath, duration: Any = None, **options: Any) -> xr.Dataset:
        """What a closure of a given length costs, with the stocks that buyers hold.

        Beside those of ``solve``, it takes the [options over time](lists.md#options), such as ``stocks`` and ``after``.

        Args:
            closure: Whatever ``solve`` or ``timeline`` takes. A path runs from its first closed period.
            duration: As in ``"6w"``, ``"45 days"``, ``"3 months"``, a timedelta or a number of days, up to ten years.
                A list becomes a dimension. A path needs none.

        Returns:
            Over ``time``, at an annual rate: ``world_loss``, ``loss``, ``gdp_loss``, ``sector_loss`` and
            ``channel_loss``. In all, as shares of one year's GDP or output: ``total_world_loss``, ``total_loss`` and
            ``total_sector_loss``; and in money ``total_world_gdp_loss``, ``total_gdp_loss`` and
            ``total_sector_gdp_loss``. By economy and input: ``stock_left``, ``stock_drawn`` and ``shortfall`` over
            time, and ``short_day``, the day on which it first lacks 1% of that input. With prices, what ``solve`` adds,
            over time and as ``total_`` and ``mean_``; a mean is over the closure alone. With voyages,
            ``delayed_inputs``. With ``after``, the coordinate ``reopened``, ``output_normal_day`` and ``normal_day``.
        """
        return impact(self._data, closure, options | {"duration": duration})

    def stocks(self, stocks: StocksLike = "typical") -> xr.DataArray:
        """Stocks in days over (sector, buyer_country, buyer_sector), to look at, or to edit and pass to ``impact``."""
        return labelled_stocks(self._data, stocks)

    @with_options
    def diagnostics(self, closure: ClosureLike, **options: Any) -> xr.Dataset:
        """What ``solve`` returns, with each block's balancing, retention minima and the convergence history."""
        return operators.diagnostics(self._data, closure, options)

    def incidence(self) -> xr.DataArray:
        """Gamma (chokepoint, country, sector, buyer_country): the share of each link that passes each gate."""
        return steps.incidence(self._data)

    @with_options
    def disruption(self, closure: ClosureLike, **options: Any) -> xr.DataArray:
        """d (country, sector, buyer_country): the share of each link that a closure disrupts."""
        return steps.disruption(self._data, closure, options)

    @with_options
    def standing_orders(self, closure: ClosureLike, **options: Any) -> xr.DataArray:
        """The table of flows once displaced trade has been re-matched."""
        return steps.standing_orders(self._data, closure, options)
