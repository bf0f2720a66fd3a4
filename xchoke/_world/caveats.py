"""What a reader should know about the table behind a result."""

import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from xchoke._catalogue.names import listed
from xchoke._geography.regions.lost_shares import hidden_gulf
from xchoke._world.labels import marks_of, proper_names, values_of
from xchoke._world.schema import COMPACTED, is_compact, labels_of, source_of
from xchoke._world.shipping import is_sea_routed

OECD_2022 = "OECD ICIO 2022 (2025 edition; adapted)"
SHIPPED_SOURCE = "OECD ICIO 2022 (2025 edition; 80 economies, no rest of the world; adapted)"
GULF_SOURCE = f"{OECD_2022}, with six Gulf economies estimated"
WORLD2024_SOURCE = f"{OECD_2022}, updated to 2024, with all other economies estimated"
_MODEL_CREDIT = (
    "The model is from Veetil and Vemmarath, Macroeconomic Risks from Maritime Trade Disruptions, arXiv 2607.09951."
)
_OECD_CREDIT = "Data: OECD Inter-Country Input-Output Tables, http://oe.cd/icio; credit the OECD when you pass this on."
_FACTBOOK_CREDIT = "National figures: the CIA World Factbook, which is in the public domain."
_NO_STOCKS = "Losses are short-run figures with no stocks, prices or policy to buffer them; they are not forecasts."
_NO_PRICES = "Losses are short-run estimates with no prices or policy; they are not forecasts."
_STOCKS = "Stocks are drawn down and never refilled, and nothing is made up after the gate reopens."
_STILL_AT_SEA = "Buyers miss cargo for some weeks after it ends, which is counted only if the recovery is followed."
_PRICED = "Losses are short-run estimates{}; they are not forecasts."
_PASSED_ON = "Other industries pass on their costs, while wages, margins and exchange rates stay put."
_PRICES = {
    "market": "Fuel prices are the model's own: each rises with the share of its market's supply that is missing.",
    "recorded": "Fuel prices are those that were recorded, and so hold whatever else moved them then.",
    "given": "Prices are those that were given, beside any that were left to the market or the record.",
}
_BASKETS = "The table has no final flows, so households' baskets and trade in final goods are estimates."
_BY_REGION = "Routing is by region and treats all goods between two regions as seaborne, even between land neighbours."
_BY_PORT = (
    "Ships take the shortest way from port to port, and no new canal on a detour. The shares of each port, and of land "
    "and air, are estimates."
)
_NO_GULF = "The table has no rest of the world, and so no Gulf state but Saudi Arabia and the UAE."
_ONE_MIX = "The table is compacted: all of an economy's industries import a product from one mix of origins."
_SHIPPED_LIMITS = (
    "Its value added is about 5% too high, and 2022 had high energy prices. It is an adaptation of the OECD's "
    "Inter-Country Input-Output Tables that the OECD does not endorse."
)
_LIMITS_2024 = (
    "All of the table is an estimate for 2024. Its value added includes taxes on products, and sums to GDP. Re-exports "
    "are left out. It is an adaptation of the OECD's Inter-Country Input-Output Tables that the OECD does not endorse."
)
_FINAL_CUT = "Final goods are cut at a closed gate, as inputs are."
_FINAL_PASS = "Only inputs are cut: final goods pass every gate."
_MOST_NAMED = 10
LEFT_OPEN = "left_open"


def is_paper_table(world: xr.Dataset) -> bool:
    shape = world.sizes["country"], world.sizes["sector"], values_of(world, "year", 0).tolist()
    return shape == (87, 50, 2019) and source_of(world).endswith("Veetil and Vemmarath's model)")


def credits_for(source: str) -> str:
    data = [_OECD_CREDIT] * ("OECD" in source) + [_FACTBOOK_CREDIT] * source.startswith(WORLD2024_SOURCE)
    return " ".join([_MODEL_CREDIT, *data])


def cuts_final_goods(result: xr.Dataset | xr.DataArray) -> bool:
    return result.attrs.get("final_goods") == str(True)


def final_goods_note(result: xr.Dataset) -> str:
    if "final_goods" in result.dims:
        return "Final goods are cut only where final_goods is true, and otherwise pass every gate."
    return _FINAL_CUT if cuts_final_goods(result) else _FINAL_PASS


def left_open_note(result: xr.Dataset | xr.DataArray, advice: bool = True) -> str:
    """What its blockades let through by air or over land, and how to stop that. Empty if nothing."""
    note = str(result.attrs.get(LEFT_OPEN, ""))
    return note if advice else re.sub(r" To (measure or )?stop that.*?\.(?= Closing|$)", "", note)


def baskets_note(result: xr.Dataset | xr.DataArray) -> str:
    return _BASKETS * (result.attrs.get("final_flows") == "estimated")


def prices_note(result: xr.Dataset | xr.DataArray) -> str:
    """Where its prices came from, and what they leave out. Empty if it has none."""
    origin = _PRICES.get(str(result.attrs.get("prices")))
    return f"{origin} {_PASSED_ON} {baskets_note(result)}".strip() if origin else ""


def updated_from(labelled: xr.Dataset | xr.DataArray, briefly: bool = False) -> str:
    """The grade `updated`, in words."""
    source = source_of(labelled)
    if source.startswith(WORLD2024_SOURCE) and not briefly:
        return "updated to 2024 from the OECD's 2022 table"
    return "updated from the OECD's table" if "OECD" in source else "updated from a published table"


def _some(labelled: xr.Dataset | xr.DataArray, dim: str, marks: np.ndarray) -> str:
    if marks.sum() > _MOST_NAMED:
        return f"{marks.sum()} of the {len(marks)} {'economies' if dim == 'country' else 'groups'}"
    return listed(np.compress(marks, proper_names(labelled, dim)), _MOST_NAMED)


def grades_note(labelled: xr.Dataset | xr.DataArray) -> str:
    """How far its economies or groups are estimates, in a line. Empty if none is."""
    if (dim := next((dim for dim in ("group", "country") if dim in labelled.coords), None)) is None:
        return ""
    estimated, updated = (marks_of(labelled, grade, labelled[dim].size) for grade in ("estimated", "updated"))
    marked = "an economy that is" if dim == "country" else "figures that are wholly or partly"
    notes = [f"(est.) marks {marked} estimated from national figures."] * bool(estimated.any())
    if (estimated | updated).all() and updated.any():
        notes.append(f"{'The others' if notes else 'The figures'} are {updated_from(labelled)}.")
    elif updated.any():
        notes.append(f"The figures of {_some(labelled, dim, updated)} are {updated_from(labelled)}.")
    return " ".join(notes)


def stocks_note(result: xr.Dataset) -> str:
    """What becomes of stocks, and of the time after the closure."""
    if "reopened" in result.coords:
        return str(result.attrs.get("note", ""))
    return _STOCKS + f" {_STILL_AT_SEA}" * (result.attrs.get("voyages") == str(True))


def model_limits(result: xr.Dataset | None) -> str:
    stocks = "none" if result is None else result.attrs.get("stocks", "none")
    if result is not None and (prices := prices_note(result)):
        limits = f"{_PRICED.format(' with no stocks' * (stocks == 'none'))} {prices}"
    else:
        limits = _NO_STOCKS if stocks == "none" else _NO_PRICES
    if result is not None and stocks != "none":
        limits += f" {stocks_note(result)}" + " Typical stocks are estimates." * (stocks == "typical")
    return limits if result is None else f"{limits} {final_goods_note(result)}"


def table_limits(labelled: xr.Dataset) -> list[str]:
    """Of the shipped tables, known by their source."""
    source, has_estimates = source_of(labelled), values_of(labelled, "estimated", False).any()
    if source.startswith((SHIPPED_SOURCE, GULF_SOURCE)):
        return [f"{'The table has no rest of the world.' if has_estimates else _NO_GULF} {_SHIPPED_LIMITS}"]
    return [_LIMITS_2024] * source.startswith(WORLD2024_SOURCE)


def _grades(world: xr.Dataset) -> Iterator[str]:
    estimated, updated = (marks_of(world, grade, world.sizes["country"]) for grade in ("estimated", "updated"))
    if updated.any():
        yield f"The figures of {_some(world, 'country', updated)} are {updated_from(world)}."
    if estimated.any():
        yield (
            "Marked (est.), and estimated from national figures with the industries of similar economies: "
            f"{_some(world, 'country', estimated)}."
        )


def caveats(world: xr.Dataset, result: xr.Dataset | None = None) -> list[str]:
    return [
        *table_limits(world),
        *_grades(world),
        *[_ONE_MIX] * (COMPACTED in source_of(world) or is_compact(world)),
        *hidden_gulf(labels_of(world, "country")),
        f"{model_limits(result)} {_BY_PORT if is_sea_routed(world) else _BY_REGION}",
    ]
