"""Why an economy's income changes, in the words that fit it, and the doubt that goes with each reason."""

from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from xchoke._analysis.results.measures import mean_over_time
from xchoke._present.prices import TRIFLE
from xchoke._present.shipping import in_money
from xchoke._present.wording import a_few_of, as_percent, sentence_case
from xchoke._world.caveats import WORLD2024_SOURCE
from xchoke._world.fuels import fuel_sectors
from xchoke._world.labels import display_names, values_of
from xchoke._world.schema import source_of

if TYPE_CHECKING:
    from xchoke._present.story import Story

PRICES, FREIGHT, DUES = "Prices of its imports and exports", "Freight on longer voyages", "Its canal loses dues"
SALES, ORDERS = "Its sales through the gate stop", "Its customers order less"
INPUTS = "It makes less, for want of inputs"
_MAINLY = {
    SALES: "some of its own exports no longer get through",
    ORDERS: "its customers, at home and abroad, order less",
    INPUTS: "its industries lack inputs",
}
# An economy counts as cut off if its output falls this far while the closure lasts, and a third of that directly.
_CUT_OFF, _DIRECTLY = 0.025, 1 / 3
# A part of the change is worth a sentence if it comes to this share of the largest.
_WORTH_TELLING = 0.05
# Detours shape a closure if the world's further freight comes to this share of its lost output.
_DETOURS = 0.01
_FUEL, _ANY_PRICES = "dearer fuel", "the change in prices"


class Plight(Enum):
    IMPORTER = auto()
    EXPORTER = auto()
    TRAPPED = auto()
    CANAL_OWNER = auto()
    PRODUCER = auto()  # it loses mostly output, and is not cut off


def plight_of(story: "Story") -> Plight:
    parts = story.income_parts
    if story.whom.label == "world":
        return Plight.PRODUCER
    if story.mean_rate > _CUT_OFF and parts[SALES] + parts[INPUTS] > _DIRECTLY * story.money:
        return Plight.TRAPPED
    if story.income_share < -TRIFLE and parts[PRICES] < 0:
        return Plight.EXPORTER
    sizes = {
        Plight.PRODUCER: story.money - parts[DUES],
        Plight.CANAL_OWNER: parts[DUES],
        Plight.IMPORTER: parts[PRICES] + parts[FREIGHT],
    }
    return max(sizes, key=lambda plight: sizes[plight])


def _what_is_dearer(story: "Story") -> str:
    changes = mean_over_time(story.result["price_change"]).to_series() if "price_change" in story.result else None
    if changes is None or (changes < 0).any() or not set(changes.index[changes > 0]) <= set(fuel_sectors(story.result)):
        return _ANY_PRICES
    return _FUEL


def _moved(story: "Story") -> float:
    """What the economies that gain from prices gain."""
    return float(in_money(story.result, "trading_gain").sum())


def _of_the_world(story: "Story") -> list[str]:
    parts, amount, moved = story.income_parts, story.amount, _moved(story)
    moves = f"also moves {amount(moved)} between economies"
    others = {
        f"Canals' lost dues are {amount(parts[DUES])} of that.": parts[DUES],
        f"Longer voyages add {amount(parts[FREIGHT])} in freight.": parts[FREIGHT],
        f"{sentence_case(_what_is_dearer(story))} {moves}.": moved,
    }
    told = [text for text, size in others.items() if size > _WORTH_TELLING * story.money]
    return [f"It loses {amount(story.money)} of output.", *told] if told else []


def _opening(story: "Story", dearer: str, output: float) -> tuple[str, str] | None:
    """The part of the change that its plight is named for, and the sentence on it."""
    parts, amount = story.income_parts, story.amount
    prices, freight, dues = (amount(abs(parts[part])) for part in (PRICES, FREIGHT, DUES))
    match story.plight:
        case Plight.TRAPPED:
            though = "It gains only on balance, for it" if story.income_share < 0 else "It"
            return ORDERS, f"{though} is cut off: the closure stops much of its trade, and {amount(output)} of output."
        case Plight.EXPORTER | Plight.IMPORTER if dearer != _FUEL and abs(parts[PRICES]) > parts[FREIGHT]:
            verb = "costs" if parts[PRICES] > 0 else "brings"  # as cheaper oil does to an importer
            return PRICES, f"That is mainly {dearer}, which {verb} it a net {prices} on its trade."
        case Plight.EXPORTER:
            return PRICES, f"It gains as an exporter: {dearer} adds a net {prices} to what it earns abroad."
        case Plight.CANAL_OWNER:
            return DUES, f"It loses mainly as a canal's owner: ships that stay away cost it {dues} in dues."
        case Plight.IMPORTER if parts[PRICES] > parts[FREIGHT]:
            return PRICES, f"It loses mainly as an importer: {dearer} adds a net {prices} to what it pays abroad."
        case Plight.IMPORTER:
            return FREIGHT, f"It loses mainly as an importer: longer voyages add {freight} to its freight."
    return None


def why(story: "Story") -> list[str]:
    """The main reason, and then each other that is no trifle."""
    parts, amount = story.income_parts, story.amount
    if (largest := max(map(abs, parts.values()))) <= TRIFLE * story.gdp:
        return []
    if story.whom.label == "world":
        return _of_the_world(story)
    dearer, output, bill = _what_is_dearer(story), story.money - parts[DUES], parts[PRICES]
    mainly = _MAINLY[max(_MAINLY, key=lambda cause: parts[cause])]
    other = "other " * (parts[DUES] > _WORTH_TELLING * largest)
    gives_back = "on what it exports " * (dearer == _FUEL) + f"gives back {amount(-bill)}"
    of_prices = f"costs it a net {amount(bill)}" if bill > 0 else gives_back
    told = {
        DUES: (parts[DUES], f"Its canal loses {amount(parts[DUES])} in dues."),
        ORDERS: (output, f"It loses {amount(output)} of {other}output, mainly as {mainly}."),
        PRICES: (abs(bill), f"{sentence_case(dearer)} {of_prices}."),
        FREIGHT: (parts[FREIGHT], f"Freight on longer voyages costs it {amount(parts[FREIGHT])}."),
    }
    part, first = _opening(story, dearer, output) or (ORDERS, told[ORDERS][1])
    del told[part]
    others = [text for size, text in sorted(told.values(), reverse=True) if size > _WORTH_TELLING * largest]
    if story.plight is Plight.PRODUCER and not others:  # the headline has given the sum
        return [f"That is lost output, mainly as {mainly}."]
    return [first, *others]


def among_members(story: "Story") -> str:
    """Who in a group loses most, and who gains. Empty for one economy."""
    if len(story.whom.countries) == 1:
        return ""
    members = story.result[f"total_{story.measure}"].sel(country=story.whom.countries)
    shares, names = members.values, display_names(members, "country")
    order = np.argsort(shares, kind="stable")
    gainers = [names[at] for at in order if shares[at] < -TRIFLE]
    clauses = []
    if (worst := shares[order[-1]]) > TRIFLE:
        clauses.append(f"{names[order[-1]]} loses most for its size, at {as_percent(worst, 2)} of a year's GDP")
    if gainers:
        clauses.append(f"{a_few_of(gainers)} gain{'s' * (len(gainers) == 1)}")
    return f"Among its economies, {', while '.join(clauses)}." if clauses else ""


def main_doubt(story: "Story") -> str:
    """The limit of the model that bears most on this answer."""
    result, plight = story.result, story.plight
    on_record = source_of(result).startswith(WORLD2024_SOURCE)  # the table that was set beside 2026
    if plight is Plight.TRAPPED:
        doubt = "The model counts stopped trade, and not war damage, lost flights or tourists who stay away."
        doubt += " Nor do its shortages raise its prices, so its cost of living is too low." * story.has_prices
        if on_record and story.closes("hormuz"):
            doubt += " For 2026 the model shows less output lost than the IMF does for most Gulf states."
        return doubt + " So the gain is in doubt." * (story.income_share < 0)
    if plight is Plight.CANAL_OWNER:
        return (
            "Dues are taken to fall in step with traffic, at a normal year's tolls. A canal that raises its tolls "
            "loses less, and the strain on the budget and the currency is not counted."
        )
    if in_money(result, "freight_cost").sum() > _DETOURS * float(result["total_gdp_loss"].sum()):
        return (
            "These figures are probably too large. The model writes off part of any trade that must sail further, "
            "though in 2024 nearly all of the Red Sea's cargo went round and arrived."
        )
    if abs(story.income_share) <= TRIFLE and values_of(story.own, "delayed_inputs", 0).any():
        return "Its cargo is only late, and stocks cover the gap. What the delay itself costs firms is not counted."
    if plight in (Plight.EXPORTER, Plight.IMPORTER) and _what_is_dearer(story) != _FUEL:
        return "The prices that were given are passed on at once and in full, and no one buys more or less for them."
    if plight is Plight.EXPORTER:
        larger = " For 2026, such gains came out well above the change in exporters' current accounts." * on_record
        return f"The gain goes to producers, their foreign owners and the state, while households pay more.{larger}"
    if not story.has_prices:
        return "Prices are left out. Where fuel is cut, they matter more than output to most economies."
    if plight is Plight.IMPORTER and story.subsidy > story.income_money / 2:
        return (
            "Its state is taken to hold down households' fuel prices, but not those of industries. If it shields them "
            "too, the cost of living rises less and the budget bears more."
        )
    if plight is Plight.IMPORTER:
        return (
            "The model lets it buy its fuel at world prices. Contracts and discounts would soften the loss, while "
            "rationing, a weaker currency or cuts in spending would add to it."
        )
    if story.whom.label == "world" and _moved(story) > story.money:
        return "Those who pay more for fuel are taken to spend no less on all else, so the loss may well be larger."
    if story.households_bill > 3 * abs(story.income_money):
        return "The small total hides a large shift within: households pay more for fuel, and its producers earn more."
    return (
        f"The model sees {result.sizes['sector']} broad industries. It misses the single part that nothing can "
        "replace, such as a chip, and so may understate the loss."
    )
