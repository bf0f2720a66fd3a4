"""Solved views, remembered for everyone who has the page open."""

import threading
from collections.abc import Callable
from typing import Any

import xarray as xr

from xchoke._analysis.results.groups import whom
from xchoke._analysis.studies.lanes import Lanes, lanes
from xchoke._explorer.idle import effective
from xchoke._explorer.table import Table
from xchoke._explorer.view import View
from xchoke._model.closures.blockades import with_blockades
from xchoke._model.closures.intensities import gates_in
from xchoke._present.briefing import Briefing
from xchoke._util.cautions import collected_cautions
from xchoke._world.schema import divisions_of, one_table
from xchoke.errors import DataWarning

_CRISIS = "hormuz_to_date"
# On world2024 the crisis to date takes 16 MB, or 32 MB if it lasts until June 2027.
_MOST_ANSWERS, _MOST_LANES = 500_000_000, 50_000_000


class _Memory:
    """Does one piece of work at a time. Beyond so many bytes, it forgets what was asked for longest ago."""

    def __init__(self, most: int, size: Callable[[Any], int]) -> None:
        self._most, self._size = most, size
        self._held: dict[Any, tuple[Any, int]] = {}
        self._working, self._changing = threading.Lock(), threading.Lock()

    def known(self, key: Any) -> Any:
        with self._changing:
            if (found := self._held.pop(key, None)) is None:
                return None
            self._held[key] = found
        return found[0]

    def once(self, key: Any, work: Callable[[], Any]) -> Any:
        if (value := self.known(key)) is not None:
            return value
        with self._working:
            if (value := self.known(key)) is None:
                value = work()
                with self._changing:
                    self._held[key] = value, self._size(value)
                    while len(self._held) > 1 and sum(size for _, size in self._held.values()) > self._most:
                        del self._held[next(iter(self._held))]
        return value


class Answers:
    def __init__(self, world: xr.Dataset, name: str = "", code: str = "world") -> None:
        """`name` and `code` are as for a `Table`."""
        self.world = one_table(world, "The explorer shows", "Choose one.").compute()
        self.own = own = Table(self.world, name, code)
        # Apart, so that no solve waits for lanes.
        self._answers = _Memory(_MOST_ANSWERS, lambda answer: answer.nbytes)
        self._lanes = _Memory(_MOST_LANES, lambda each: 4 * each.before.nbytes)
        gate = "hormuz" if "hormuz" in own.names.gates else own.names.gates[0]
        self.six_weeks = View(gates=(gate,), stocks="typical" if all(divisions_of(self.world)) else 30.0)
        #: The view that the page opens on.
        self.first = self.six_weeks.changed(
            event=_CRISIS if _CRISIS in own.events else None,
            prices=True if own.has_fuels and not own.usually_has_prices else None,
        )

    def table(self, view: View) -> Table:
        """The one that a view is solved on."""
        return self.own.paper if view["paper"] else self.own

    def effective(self, view: View) -> View:
        return effective(view, self.table(view))

    def known(self, view: View) -> xr.Dataset | None:
        return self._answers.known(self.effective(view))

    def solve(self, view: View) -> xr.Dataset:
        view = self.effective(view)

        def work() -> xr.Dataset:
            with collected_cautions() as caught:
                result = self.table(view).loaded.choke.impact(view.closure, **view.options, progress=False)
            cautions = dict.fromkeys(str(each) for each in caught if isinstance(each, DataWarning))
            return result.assign_attrs(cautions=" ".join(cautions)) if cautions else result

        return self._answers.once(view, work)

    def lanes(self, view: View, answer: xr.Dataset, country: str) -> Lanes | None:
        if not self.table(view).is_routed:
            return None
        closed, chosen = gates_in(str(answer["closed"].item())), whom(self.world, country or None)
        return self._lanes.once((*closed, country), lambda: lanes(self.world, list(closed), None, None, None, chosen))

    def alone(self, view: View) -> dict[str, View]:
        """Each of the main gates closed alone, by its name, at this view's settings. None for an event."""
        names, own = self.table(view).names, self.effective(view)
        gates = [] if own["event"] or not own.closure else names.usual
        return {names.full[gate]: self.effective(view.changed(gates=(gate,), blockades=())) for gate in gates}

    def briefing(self, view: View, answer: xr.Dataset, country: str) -> Briefing:
        """Of an effective view."""
        world = with_blockades(self.table(view).loaded, view.closure)
        return Briefing.of(world, view.closure, country or None, view.options | {"progress": False}, answer)
