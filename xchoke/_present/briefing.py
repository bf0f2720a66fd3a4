"""What a brief holds for one economy or group: its story, its range, its stopped trade, and the other gates."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._analysis.results.groups import Members, summed, whom
from xchoke._analysis.studies.ranges import Range, likely_range
from xchoke._model.options.declarations import value_of
from xchoke._present.solves import Solves
from xchoke._present.story import Story
from xchoke._present.wording import as_percent
from xchoke._world.caveats import cuts_final_goods
from xchoke._world.labels import display_names
from xchoke._world.schema import labels_of, one_table

_OTHER_GATES = 4
_EITHER_WAY = "Its range holds both a gain and a loss, so even the sign is unsure."


class Gate(NamedTuple):
    name: str
    money: float  # output lost
    share: float
    income_share: float


def _span_in_words(ends: tuple[float, float]) -> str:
    """From the end that is nearer to nothing."""
    low, high = (as_percent(abs(end), 2) for end in ends)
    if ends[0] < 0 < ends[1]:
        return f"a gain of {low} to a loss of {high}"
    word, first, last = ("loss", low, high) if ends[1] > 0 else ("gain", high, low)
    return f"a {word} of {first}" + f" to {last}" * (first != last)


class Briefing:
    def __init__(self, solves: Solves, chosen: Members) -> None:
        self.solves, self.world, self.result, self.whom = solves, solves.world, solves.result, chosen
        self.progress, self.story = bool(value_of(solves.options, "progress")), Story(solves.result, chosen)

    @classmethod
    def of(
        cls,
        world: xr.Dataset,
        closure: Any,
        country: Any,
        options: Mapping[str, Any],
        result: xr.Dataset | None = None,
        draws: int | None = None,
    ) -> "Briefing":
        """`result` is the impact itself, if that is already solved. With no `draws` at all, it has no range."""
        world = one_table(world, "A brief covers", "Choose one.").compute()
        chosen = whom(world, country)  # first, so that a wrong name costs no solve
        return cls(Solves(world, closure, options, result, draws), chosen)

    def about(self, country: Any) -> "Briefing":
        """That of another economy or group, from the same solves."""
        return Briefing(self.solves, country if isinstance(country, Members) else whom(self.world, country))

    def solve_for_all(self) -> None:
        """In one go, what the brief of any economy needs."""
        each = np.eye(self.world.sizes["country"], dtype=bool)
        needed = {gate for inside in np.vstack([each, each.any(0)]) for gate in self._other_gates(inside)}
        self.solves.alone(sorted(needed))
        _ = self.solves.drawn

    @property
    def converged(self) -> bool:
        return self.solves.converged

    @cached_property
    def range(self) -> Range | None:
        drawn = self.solves.drawn
        return None if drawn is None else likely_range(self.result, drawn, self.whom)

    @property
    def range_in_words(self) -> str:
        if (likely := self.range) is None:
            return ""
        what = "real income" if likely.income else "output"
        span = _span_in_words(likely.income or likely.output)
        return f"The {likely.level:.0%} range for {what} is {span} of a year's GDP."

    @property
    def caveat(self) -> str:
        likely = self.range
        either_way = likely and likely.income and likely.income[0] < 0 < likely.income[1]
        return f"{_EITHER_WAY} " * bool(either_way) + self.story.caveat()

    @property
    def what_is_cut(self) -> str:
        return "trade in goods" if cuts_final_goods(self.result) else "trade in inputs"

    @property
    def _inside(self) -> np.ndarray:
        return np.isin(labels_of(self.world, "country"), self.whom.countries)

    @cached_property
    def stopped_trade(self) -> pd.DataFrame:
        """By partner and direction, largest first: the trade that a full closure disrupts, a year."""
        inside, names, goods = self._inside, display_names(self.world, "country"), display_names(self.world, "sector")
        sides = {"Imports from": lambda links: links[:, :, inside].sum(2)}
        if not inside.all():
            sides["Exports to"] = lambda links: links[inside].sum(0).T * ~inside[:, None]
        rows = [
            (f"{side} {name}", goods[int(own.argmax())], own.sum(), own.sum() / whole.sum())
            for side, of in sides.items()
            for name, own, whole in zip(names, of(self.solves.disrupted), of(self.solves.trade), strict=True)
            if own.sum() > 0
        ]
        return pd.DataFrame(rows, columns=["trade", "mostly", "disrupted", "share"]).sort_values("disrupted")[::-1]

    def _other_gates(self, inside: np.ndarray) -> list[str]:
        return self.solves.gates_at_risk(inside).nlargest(_OTHER_GATES).index.tolist()

    def gates(self) -> list[Gate]:
        """The closure itself, and then the gates with most of its trade at risk, each closed alone."""
        story = self.story
        rows = [Gate("This closure", story.money, story.share, story.income_share)]
        for alone in self.solves.alone(self._other_gates(self._inside)):
            own = summed(alone, [self.whom]).isel(group=0)
            figures = (float(own[f"total_{name}"]) for name in ("gdp_loss", "loss", story.measure))
            rows.append(Gate(display_names(alone, "gate_closed")[0], *figures))
        return rows
