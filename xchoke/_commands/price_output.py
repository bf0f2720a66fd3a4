"""What commands print and write about prices. Without prices, that is nothing."""

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._analysis.results.groups import Members, summed, usual_groups, whom
from xchoke._analysis.results.measures import has_prices, measures_in, prices_in
from xchoke._commands.output import OutputFolder, print_rows, worst_hit
from xchoke._present.periods import assumed_in_words
from xchoke._present.prices import TRIFLE, oil_in_words
from xchoke._present.wording import as_loss, as_money
from xchoke._present.workbook import labelled_rows
from xchoke._world.caveats import prices_note
from xchoke._world.labels import display_names

PRICE_MAPS = {"income_map": "total_income_loss", "cost_of_living_map": "mean_cost_of_living"}


def world_living_in_words(case: xr.Dataset) -> str:
    over_time = "time" in case.dims
    living = "mean_" * over_time + "cost_of_living"
    world = float(
        summed(case[[living, "household_spending"]].assign_coords(gdp=case["gdp"]), [whom(case, None)])[living][0]
    )
    change = f"{as_loss(abs(world))} {'lower' if world < 0 else 'higher'}{' while the closure lasts' * over_time}"
    return f"The world's cost of living {f'is {change}' if abs(world) > TRIFLE else 'does not change'}."


def print_prices(case: xr.Dataset, top: int) -> None:
    """Of one case, with or without periods."""
    if not has_prices(case):
        return
    over_time = "time" in case.dims
    income, living = case["total_" * over_time + "income_loss"], "mean_" * over_time + "cost_of_living"
    print("\n" + f"{oil_in_words(case)} {world_living_in_words(case)}".strip())
    money = income.values * gdp_by_economy(case)
    names, whole = display_names(case, "country"), "a year's GDP" if over_time else "GDP"

    def table(heading: str, places: list[int], sign: int) -> None:
        rows = [
            (
                names[at],
                as_loss(sign * income.values[at]),
                as_money(sign * money[at], case["gdp"].units),
                as_loss(case[living].values[at]),
            )
            for at in places
        ]
        if rows:
            print_rows(
                f"\n{heading}", [("", f"of {whole}", "in all" if over_time else "a year", "cost of living"), *rows]
            )

    for sign, verb, noun, count in ((1, "lost", "losses", top), (-1, "gained", "gains", (top + 1) // 2)):
        largest = [at for at, _ in worst_hit(sign * income - TRIFLE, count)]
        table(f"Most real income {verb}, counting prices:", largest, sign)
        by_money = np.argsort(-sign * money, kind="stable")[: (count + 1) // 2]
        others = [at for at in by_money if at not in largest and sign * income.values[at] > TRIFLE]
        table(f"Other large {noun} of real income:", others, sign)


def print_price_notes(result: xr.Dataset, until: str | None = None) -> None:
    """A path's own assumed periods are named only beside prices or `until`, which rest on them."""
    assumed = assumed_in_words(result) if until or has_prices(result) else ""
    for note in filter(None, (prices_note(result), assumed or "No period is assumed." * bool(until))):
        print(note)


def by_period(result: xr.Dataset, until: str | None) -> xr.Dataset:
    """The losses and any measures, with what a table of periods should say of each."""
    marked = ["assumed"] * bool("assumed" in result.coords and (until or has_prices(result)))
    marked += ["reopened"] * ("reopened" in result.coords)
    return result[["loss", "gdp_loss", "world_loss", "converged", *measures_in(result)]].reset_coords(["days", *marked])


def _group_rows(result: xr.Dataset, chosen: Members | None) -> pd.DataFrame:
    over_time = "time" in result.dims
    losses = ["total_" * over_time + name for name in ("loss", "gdp_loss")]
    names = losses + (measures_in(result, "total_", "mean_") if over_time else measures_in(result))
    groups = {each.label: each for each in (whom(result, None), *usual_groups(result), *filter(None, [chosen]))}
    sums = summed(result[[*names, "household_spending"]], list(groups.values()))
    return labelled_rows(sums[names].assign(members_not_in_table=sums["missing"].variable))


def write_prices(folder: OutputFolder, name: str, result: xr.Dataset, chosen: Members | None = None) -> None:
    if not has_prices(result):
        return
    if held := prices_in(result):
        marks = [each for each in ("days", "assumed") if each in result.coords]
        folder.rows(f"{name}_prices", labelled_rows(result[held].reset_coords(marks)))
    folder.rows(f"{name}_groups", _group_rows(result, chosen))
