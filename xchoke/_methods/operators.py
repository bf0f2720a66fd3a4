"""Solving the model on a world."""

from collections.abc import Iterable, Mapping
from typing import Unpack

import xarray as xr

from xchoke._analysis.joint import Gates
from xchoke._methods.base import Methods, with_options
from xchoke._model import operators, steps, timeline
from xchoke._model.closures import ClosureLike
from xchoke._model.options import Options
from xchoke._model.timeline import ClosurePath


class Operators(Methods[xr.Dataset]):
    @with_options
    def solve(self, closure: ClosureLike, **options: Unpack[Options]) -> xr.Dataset:
        """Close some gates and find who loses. A chunked world gives a lazy result.

        Every operator takes these options. A list of values becomes a dimension of that name, a DataArray
        broadcasts by its dimensions, and a dict sets the sectors it names.

        Args:
            closure: A gate, a ``Blockade``, a joint scenario, a list of those, or a dict of gate to the paper's
                intensity. For a partly closed gate use ``severity``, not an intensity.

        Other Args:
            tau (float): Share of displaced trade that is written off. Default 0.3; may vary by sector.
            rho (float): CES exponent between inputs; more negative is less substitutable. Default -1.
            varrho (float): CES exponent between inputs and value added. Default -1.
            delta (float): Share that leaks through a closed gate. Default 0.1; may vary by sector.
            severity (float): Share of a closed gate's traffic that is stopped, in place of 1 - delta. A dict sets
                it by gate, and the gates that it leaves out leak ``delta``.
            headroom (float): How far a trapped economy's remaining foreign trade may grow; the default, 1, lets it
                double. Only for worlds routed from port to port.
            bundle (str): ``"exact"``, the equations as stated, or ``"published"``, as in the paper's tables.
            rule (str): ``"proportional"``, ``"linear"`` or ``"rationing"``.
            balancing (str): ``"frozen"``, ``"unconstrained"`` or ``"capped"``.
            tau_buyer (float): The buyers' own friction, under unconstrained balancing.
            tau_seller (float): The sellers' own friction, under unconstrained balancing.
            detour_scale (float): A factor on detour distances, ``"shut"``, or a dict of those by gate.
            bypass (Bypass): One or several, or ``"gulf_pipelines"`` or ``"gulf_pipelines_open"``.
            preset (str): Any of ``"grouped_frictions"``, ``"energy_leak"`` and ``"harsh_corner"``.
            keep (list): The variables to return, to save memory or to get more.
            checkpoint (path): A folder that stores finished cases, from which the same call resumes.
            progress (bool): Show a progress bar on long work with a loaded world.

        Returns:
            ``world_loss``, ``loss``, ``sector_loss`` and ``channel_loss`` as shares; ``gdp_loss``,
            ``sector_gdp``, ``activity`` and ``placement_deficit`` in money; ``fulfillment`` (h),
            ``distortion`` (kappa) and ``converged``.
        """
        return operators.solve(self._data, closure, options)

    @with_options
    def scenarios(
        self, closures: Iterable[Gates] | Mapping[str, ClosureLike] | None = None, **options: Unpack[Options]
    ) -> xr.Dataset:
        """Solve a list of closures, or a dict of name to closure, along ``scenario``.

        By default: each gate alone and the three joint scenarios.
        """
        return operators.scenarios(self._data, closures, options)

    @with_options
    def single_closures(self, gates: Gates | None = None, **options: Unpack[Options]) -> xr.Dataset:
        """The whole result of closing each gate alone, along ``chokepoint``."""
        return operators.single_closures(self._data, gates, options)

    @with_options
    def exposure(self, gates: Gates | None = None, **options: Unpack[Options]) -> xr.DataArray:
        """Psi (country, chokepoint): each economy's loss of GDP when each gate closes alone."""
        return operators.exposure(self._data, gates, options)

    @with_options
    def lattice(self, gates: Gates | None = None, **options: Unpack[Options]) -> xr.Dataset:
        """``world_loss`` and ``loss`` under every subset of the gates, along ``scenario``.

        The coordinate ``is_closed(scenario, chokepoint)`` says what each closes; ``.choke.select`` picks by gate.
        """
        return operators.lattice(self._data, gates, options)

    @with_options
    def timeline(self, path: ClosurePath, **options: Unpack[Options]) -> xr.Dataset:
        """Solve each period of a closure path at its own severity s, which leaks 1 - s.

        Args:
            path: Severities over ``time`` with a ``chokepoint`` coordinate, a dict of gate to severities, or
                ``"hormuz_2026"``, ``"hormuz_2026_no_recovery"`` or ``"hormuz_2026_record"``. Periods last as
                long as the coordinate ``days`` says, or else from one evenly spaced date to the next.

        Returns:
            What ``solve`` does, by period. ``total_world_loss``, ``total_loss`` and ``total_gdp_loss`` weight
            the periods by their days and count against one year's GDP; ``mean_world_loss`` and ``mean_loss``
            count against the path's own length.
        """
        return timeline.timeline(self._data, path, options)

    @with_options
    def diagnostics(self, closure: ClosureLike, **options: Unpack[Options]) -> xr.Dataset:
        """What ``solve`` returns, with each block's balancing, retention minima and the convergence history."""
        return operators.diagnostics(self._data, closure, options)

    def incidence(self) -> xr.DataArray:
        """Gamma (chokepoint, country, sector, buyer_country): the share of each link that passes each gate."""
        return steps.incidence(self._data)

    @with_options
    def disruption(self, closure: ClosureLike, **options: Unpack[Options]) -> xr.DataArray:
        """d (country, sector, buyer_country): the share of each link that a closure disrupts."""
        return steps.disruption(self._data, closure, options)

    @with_options
    def standing_orders(self, closure: ClosureLike, **options: Unpack[Options]) -> xr.DataArray:
        """The table of flows once displaced trade has been re-matched."""
        return steps.standing_orders(self._data, closure, options)
