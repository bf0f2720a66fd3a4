"""Solved views, remembered for everyone who has the page open."""

import threading
from dataclasses import replace

import xarray as xr

from xchoke._explorer.view import View
from xchoke._model.closures import GateNames
from xchoke._world.schema import one_table

# An answer takes about 200 kB on the shipped table.
_MOST_REMEMBERED = 2000


class Answers:
    def __init__(self, world: xr.Dataset, progress: bool = True) -> None:
        """Each gate alone is solved up front at the default settings, so the first clicks need no solve."""
        self.world = one_table(world, "The explorer shows", "Choose one.").compute()
        self.names = GateNames(self.world)
        self._known: dict[View, xr.Dataset] = {}
        self._solving = threading.Lock()
        self.solve_each_gate(View(), progress)

    def known(self, view: View) -> xr.Dataset | None:
        return self._known.get(view)

    def solve(self, view: View) -> xr.Dataset:
        with self._solving:
            if view not in self._known:
                self._remember(view, self.world.choke.solve(list(view.gates), **view.options, progress=False))
            return self._known[view]

    def each_gate(self, view: View) -> dict[str, xr.Dataset | None]:
        """Each gate closed alone at this view's settings, where already solved."""
        return {gate: self.known(replace(view, gates=(gate,))) for gate in self.names.usual}

    def solve_each_gate(self, view: View, progress: bool = False) -> None:
        with self._solving:
            if missing := [gate for gate, answer in self.each_gate(view).items() if answer is None]:
                solved = self.world.choke.scenarios(missing, **view.options, progress=progress)
                for at, gate in enumerate(missing):
                    answer = solved.isel(scenario=at).drop_vars(["scenario", "scenario_name"])
                    self._remember(replace(view, gates=(gate,)), answer)

    def _remember(self, view: View, answer: xr.Dataset) -> None:
        if len(self._known) >= _MOST_REMEMBERED:
            del self._known[next(iter(self._known))]
        self._known[view] = answer
