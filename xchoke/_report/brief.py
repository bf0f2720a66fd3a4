"""A two-page brief on what one closure costs one economy or group, and its workbook."""

import base64
import html
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from xchoke._analysis.studies.lanes import lanes
from xchoke._files.exports import in_few_colours, png_bytes, save_to
from xchoke._files.sheets import PathLike
from xchoke._present.brief_workbook import brief_workbook
from xchoke._present.briefing import Briefing
from xchoke._present.prices import TRIFLE
from xchoke._present.rows import Bar, income_bars, industry_bars, lost_or_gained, shortage_note, shortage_rows
from xchoke._present.wording import as_percent, as_signed, sentence_case
from xchoke._present.workbook import excel_path
from xchoke._report.templates import environment
from xchoke._version import __version__
from xchoke._world.caveats import caveats, credits_for, cuts_final_goods, left_open_note
from xchoke._world.schema import source_of
from xchoke._world.shipping import is_sea_routed

_SHORTAGES_SHOWN = 4


class _Tile(NamedTuple):
    title: str
    change: str
    meaning: str
    span: str


class Brief:
    """What ``world.choke.brief`` returns. It shows itself in Jupyter, and solves its range when first asked."""

    def __init__(self, briefing: Briefing, home: str = "") -> None:
        self._briefing, self._story, self._home = briefing, briefing.story, home

    @property
    def result(self) -> xr.Dataset:
        """The impact behind it, for every economy."""
        return self._briefing.result

    @property
    def finding(self) -> str:
        """Its opening sentences, their range, and what a blockade leaves open."""
        return " ".join(
            filter(None, [*self._story.finding(), self._briefing.range_in_words, left_open_note(self.result)])
        )

    def _map(self) -> str:
        from matplotlib.figure import Figure

        from xchoke._plot.lanes import plot_lanes

        briefing = self._briefing
        ax = Figure((7, 3.55), layout="constrained").add_subplot()
        if is_sea_routed(briefing.world):
            gates, final_goods = briefing.solves.gates, cuts_final_goods(self.result)
            drawn = plot_lanes(lanes(briefing.world, gates, None, None, None, briefing.whom, final_goods), None, ax)
        else:
            drawn = self.result[f"total_{self._story.measure}"].choke.plot_map(ax=ax)
        return base64.b64encode(in_few_colours(png_bytes(drawn, dpi=170))).decode()

    def _tiles(self) -> list[_Tile]:
        """Each shows a change, so a loss is negative."""
        story, likely = self._story, self._briefing.range

        def span(measure: str, sign: int) -> str:
            if likely is None:
                return ""
            ends = sorted((sign * end for end in getattr(likely, measure)), key=abs)
            return f"{likely.level:.0%} range: {' to '.join(dict.fromkeys(map(as_signed, ends)))}"

        def of_gdp(title: str, share: float, money: float, measure: str) -> _Tile:
            meaning = f"of a year's GDP, or {story.amount(abs(money))}"
            return _Tile(title, as_signed(-share), meaning, span(measure, -1))

        output = of_gdp("Output", story.share, story.money, "output")
        if not story.has_prices:
            return [output]
        rise = as_signed(story.cost_of_living)
        living = _Tile("Cost of living", rise, "on average, while it lasts", span("cost_of_living", 1))
        return [of_gdp("Real income", story.income_share, story.income_money, "income"), output, living]

    def _charts(self) -> dict[str, dict[str, Any]]:
        from xchoke._report.path_chart import path_chart

        story = self._story
        if abs(story.cost_of_living) <= TRIFLE:  # income is then output
            return {"Output": path_chart(story, 660)}
        output = [("output", story.days, story.rates)]
        return {
            "Real income, and output (dashed)": path_chart(story, 335, output, "income_loss"),
            "Cost of living": path_chart(story, 335, [], "cost_of_living"),
        }

    def _gate_bars(self) -> list[Bar]:
        story = self._story
        bars = [
            Bar(
                gate.name,
                gate.income_share,
                (lost_or_gained(story, gate.income_share * story.gdp), as_percent(abs(gate.income_share), 2)),
                strong=not at,
            )
            for at, gate in enumerate(self._briefing.gates())
        ]
        return sorted(bars, key=lambda bar: -bar.value)

    @cached_property
    def html(self) -> str:
        """The page, which needs no other file."""
        briefing, story = self._briefing, self._story
        tiles, gates = self._tiles(), self._gate_bars()  # these solve, so they come before `converged`
        page = environment("xchoke._report").get_template("brief.html")
        return page.render(
            story=story,
            home=self._home,
            headline=sentence_case(story.headline()),
            tiles=tiles,
            caveat=briefing.caveat,
            likely=briefing.range,
            left_open=left_open_note(self.result, advice=False),
            converged=briefing.converged,
            charts=self._charts(),
            causes=income_bars(story),
            industries=industry_bars(story, 5),
            shortages=shortage_rows(story, _SHORTAGES_SHOWN),
            shortage_note=shortage_note(story, _SHORTAGES_SHOWN),
            world=(
                story.amount(float(self.result["total_world_gdp_loss"])),
                as_percent(float(self.result["total_world_loss"]), 2),
            ),
            map=self._map(),
            trade=[*briefing.stopped_trade.head(5).itertuples()],
            gates=gates,
            what_is_cut=briefing.what_is_cut,
            how_far=briefing.solves.how_far_closed,
            source=source_of(self.result),
            caveats=caveats(briefing.world, self.result),
            credits=credits_for(source_of(self.result)),
            version=__version__,
        )

    def to_html(self, path: PathLike) -> Path:
        """Write the page, which prints on two sheets."""
        return save_to(path, self.html.encode())

    def to_excel(self, path: PathLike) -> Path:
        """Write its numbers and its settings as a workbook."""
        return save_to(excel_path(path), workbook_of(self))

    def _repr_html_(self) -> str:
        return (
            f'<iframe sandbox srcdoc="{html.escape(self.html)}" style="width: 100%; height: 900px; border: 0"></iframe>'
        )

    def __repr__(self) -> str:
        return " ".join([*self._story.finding(), left_open_note(self.result)]).strip()


def workbook_of(brief: Brief) -> bytes:
    return brief_workbook(brief._briefing, brief.finding)
