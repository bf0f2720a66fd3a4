"""The answer as `cost` prints it: real income, then output, then the cost of living, and who gains."""

import xarray as xr

from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._analysis.results.closure_words import closure_in_words
from xchoke._analysis.results.groups import Members
from xchoke._analysis.results.measures import has_prices
from xchoke._commands.left_out import left_out
from xchoke._commands.output import print_rows, worst_hit
from xchoke._commands.price_output import world_living_in_words
from xchoke._present.periods import dates_in_words
from xchoke._present.prices import TRIFLE, assumed_oil_in_words, both_sides_in_words, oil_in_words
from xchoke._present.shipping import carriage_in_words, in_money, recovery_in_words
from xchoke._present.story import Story
from xchoke._present.wording import as_loss, as_money, in_a_row, money_of
from xchoke._world.caveats import grades_note, left_open_note, prices_note
from xchoke._world.labels import closed_days, display_names
from xchoke._world.schema import source_of


def print_opening(case: xr.Dataset, chosen: Members | None, how_read: str) -> None:
    """What is closed and when, with the answer for the economy that was asked about."""
    story = chosen and Story(case, chosen)
    lines = story.finding() if story else [f"{closure_in_words(case)}."]
    lines += [f"{dates_in_words(case)} Money is in {money_of(case)}.", assumed_oil_in_words(case), how_read]
    lines += [story.absent(), story.caveat()] if story else []
    print(*filter(None, [*lines, left_open_note(case)]), "", sep="\n")


def _print_totals(case: xr.Dataset, with_oil: bool) -> None:
    units, gdp = case["gdp"].units, gdp_by_economy(case)
    output = as_money(case["total_gdp_loss"].values.sum(), units)
    rates = case["world_loss"].values[closed_days(case) > 0]
    first, worst = as_loss(rates[0]), as_loss(rates.max())
    course = f"World output runs {first} below normal{f' at first, and {worst} at worst' * (worst != first)}."
    if not has_prices(case):
        print(f"The world loses {output} of output, or {as_loss(float(case['total_world_loss']))} of a year's GDP.")
        print(course)
        return
    money, freight = case["total_income_loss"].values @ gdp, in_money(case, "freight_cost").sum()
    parts = (
        f"{output} of output, plus {as_money(freight, units)} of further freight"
        if freight
        else "the output that it does not make"
    )
    whole = f"{as_money(money, units)} of real income, or {as_loss(money / gdp.sum())} of a year's GDP"
    print(f"The world loses {whole}: {parts}.")
    print(*filter(None, (both_sides_in_words(case), course)), sep="\n")
    print(f"{world_living_in_words(case)} {oil_in_words(case) * with_oil}".strip())


def _signed(change: float, size: str) -> str:
    return size if size.startswith(("0%", "0 ")) else "+−"[change < 0] + size


def _print_economies(case: xr.Dataset, top: int, briefly: bool) -> None:
    """Changes, so that a loss is negative in every column but the cost of living."""
    is_priced, names, gdp = has_prices(case), display_names(case, "country"), gdp_by_economy(case)
    losses = case["total_income_loss" if is_priced else "total_loss"]

    def row(at: int) -> tuple[str, ...]:
        shares = [-float(losses[at])]
        shares += [-float(case["total_loss"][at]), float(case["mean_cost_of_living"][at])] if is_priced else []
        first, *others = (_signed(share, as_loss(abs(share))) for share in shares)
        money = _signed(shares[0], as_money(abs(shares[0]) * gdp[at], case["gdp"].units))
        return f"  {names[at]}", first, money, *others

    titles = ("real income", "in money", "output", "cost of living") if is_priced else ("output", "in money")
    rows: list[tuple[str, ...]] = []
    for sign, verb in ((1, "Lose"), (-1, "Gain")):
        most = (top + 1) // 2 if briefly else top
        by_share = [at for at, _ in worst_hit(sign * losses - TRIFLE, most)]
        by_money = [at for at, _ in worst_hit((sign * losses - TRIFLE) * gdp, most) if at not in by_share]
        for heading, places in ((f"{verb} most, for their size", by_share), (f"{verb} most in money", by_money)):
            rows += [(heading, *[""] * len(titles)), *map(row, places)] if places else []
    basis = "; the cost of living is the mean while it lasts" * is_priced
    print_rows(f"\nChanges are in all, as shares of a year's GDP{basis}.", rows and [("", *titles), *rows])


def print_world(case: xr.Dataset, top: int, briefly: bool) -> None:
    """`briefly` where one economy's answer stands above it."""
    _print_totals(case, with_oil=not briefly)
    carriage = carriage_in_words(case.drop_vars("total_freight_cost", errors="ignore"))  # freight is told above
    for words in filter(None, (carriage, recovery_in_words(case))):
        print(words)
    _print_economies(case, top, briefly)


def print_basis(result: xr.Dataset) -> None:
    print(f"\nTable: {source_of(result)}.")
    missing = left_out(result)
    for note in filter(None, (grades_note(result), prices_note(result), missing and f"Left out: {in_a_row(missing)}.")):
        print(note)
