"""Every option, declared once. A new one needs an entry here, and a field of its name in the kernel of its stage."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._model.options.bypass import BYPASS_EXAMPLE, BYPASS_PRESETS
from xchoke._model.options.carriage import without_canals
from xchoke._model.options.final_goods import without_final_flows
from xchoke._model.options.fuel_regimes import pass_through_shares
from xchoke._model.options.gate_names import severities
from xchoke._model.options.option import Band, Menu, Option, Section, Slider, Stage
from xchoke._model.options.pipelines import capacities
from xchoke._model.options.presets import PRESETS
from xchoke._model.options.stocks import STOCK_DIMS, TYPICAL, extra_days, stock_days
from xchoke._model.options.values import FACTOR, NEGATIVE, SHARE, Range
from xchoke._util.shipped import shipped_csv


def evidence() -> pd.DataFrame:
    return shipped_csv("evidence.csv")


_EVIDENCE = {row.parameter: (row.low, row.high) for row in evidence().itertuples() if row.applies_to != "energy"}
_TWICE_TO_HALF = Band(2.0, 0.5, assumed=True)
_TAU = 0.3
_DOLLARS = Range(5.0, 1000.0, "between 5 and 1,000 USD a barrel")
_ELASTICITY = Range(0.02, np.inf, "positive, and at least 0.02")
_LENGTHS = ("1 week", "2 weeks", "4 weeks", "6 weeks", "3 months", "6 months", "1 year")
_SAUDI_LINE = "Saudi line at {:g} million barrels a day"

# Draws take their columns in this order, so a new option goes after those with a band.
_DECLARED = (
    Option(
        "tau",
        _TAU,
        Stage.MATCHING,
        help="Share of displaced trade that is written off. It may vary by sector.",
        label="Share of trade written off",
        long_name="reallocation friction",
        always_recorded=True,
        allowed=SHARE,
        dims=("sector",),
        band=Band(*_EVIDENCE["tau"]),
        control=Slider(0.0, 1.0, 0.05, "At 0.3, three tenths of displaced trade finds no new partner."),
    ),
    Option(
        "rho",
        -1.0,
        Stage.PRODUCTION,
        help="CES exponent between inputs; more negative is less substitutable.",
        label="Ease of swapping inputs",
        long_name="inner CES exponent",
        always_recorded=True,
        allowed=NEGATIVE,
        band=Band(*reversed(_EVIDENCE["rho"])),
        control=Slider(-10.0, -0.25, 0.25, "The lower it is, the less one input can stand in for another."),
    ),
    Option(
        "varrho",
        -1.0,
        Stage.PRODUCTION,
        help="CES exponent between inputs and value added.",
        label="Ease of doing without inputs",
        long_name="outer CES exponent",
        always_recorded=True,
        allowed=NEGATIVE,
        band=Band(*reversed(_EVIDENCE["varrho"])),
        control=Slider(
            -10.0, -0.25, 0.25, "The lower it is, the less labour and capital can make up for missing inputs."
        ),
    ),
    Option(
        "delta",
        0.1,
        Stage.LEAKING,
        help="Share that leaks through a closed gate. It may vary by sector.",
        label="Share of trade that slips through",
        long_name="leak through a closed gate",
        always_recorded=True,
        allowed=SHARE,
        dims=("sector",),
        band=Band(*reversed(_EVIDENCE["delta"])),
        control=Slider(0.0, 1.0, 0.05, "At 0.1, a tenth of the trade gets through even a closed gate."),
    ),
    Option(
        "tau_buyer",
        None,
        Stage.MATCHING,
        help="The buyers' own friction, in place of ``tau``, under unconstrained balancing.",
        long_name="buyers' reallocation friction",
        allowed=SHARE,
        dims=("sector",),
        fill=_TAU,
    ),
    Option(
        "tau_seller",
        None,
        Stage.MATCHING,
        help="The sellers' own friction, in place of ``tau``, under unconstrained balancing.",
        long_name="sellers' reallocation friction",
        allowed=SHARE,
        dims=("sector",),
        fill=_TAU,
    ),
    Option(
        "detour_scale",
        1.0,
        Stage.ROUTING,
        help='A factor on detour distances, ``"shut"``, or a dict of those by gate.',
        long_name="factor on detour distances",
        always_recorded=True,
        allowed=FACTOR,
        dims=("gate",),
    ),
    Option(
        "severity",
        None,
        Stage.LEAKING,
        help="Share of a closed gate's traffic that is stopped, in place of 1 - ``delta``. A dict sets it by gate, "
        "and the gates that it leaves out leak ``delta``.",
        label="How fully",
        long_name="share of a closed gate's traffic that is stopped",
        allowed=SHARE,
        dims=("gate", "sector"),
        reader=severities,
        control=Menu(
            {"Closed": None} | {f"Partly: {share:.0%} of traffic stopped": share for share in (0.75, 0.5, 0.25)},
            section=Section.CLOSURE,
            other="Partly: {:.0%} of traffic stopped",
            numbers=(0, 1),
        ),
    ),
    Option(
        "headroom",
        1.0,
        Stage.MATCHING,
        help="How far the foreign trade that a trapped economy has left may grow: 1 lets it double. Only for worlds "
        "routed from port to port.",
        label="Room for trapped trade to grow",
        long_name="growth allowed to the trade that a trapped economy has left",
        always_recorded=True,
        allowed=Range(0.0, np.inf, "zero or more"),
        needs_ports=True,
        band=_TWICE_TO_HALF,
        control=Slider(0.0, 5.0, 0.25, "At 1, a trapped economy can double the foreign trade that is left to it."),
    ),
    Option(
        "bundle",
        "exact",
        Stage.PRODUCTION,
        help='``"exact"``, the equations as stated, or ``"published"``, as in the paper\'s tables.',
        label="Convention",
        long_name="input bundle convention",
        always_recorded=True,
        choices=("exact", "published"),
        control=Menu(
            {"Exact: the equations": "exact", "Published: the paper's tables": "published"},
            "The paper's tables ignore each buyer's smallest inputs, which lowers losses a little.",
        ),
    ),
    Option(
        "rule",
        "proportional",
        Stage.PRODUCTION,
        help='``"proportional"``, ``"linear"`` or ``"rationing"``.',
        long_name="fulfilment rule",
        always_recorded=True,
        choices=("proportional", "linear", "rationing"),
    ),
    Option(
        "balancing",
        "frozen",
        Stage.MATCHING,
        help='``"frozen"``, ``"unconstrained"`` or ``"capped"``.',
        long_name="balancing family",
        always_recorded=True,
        choices=("frozen", "unconstrained", "capped"),
    ),
    Option(
        "final_goods",
        None,
        Stage.MATCHING,
        help="``True`` cuts and re-matches what final buyers import, as well as inputs. It needs ``final_flows``, and "
        'is off unless the preset is ``"full"``.',
        long_name="final goods are cut and re-matched",
        switch=True,
        obstacle=without_final_flows,
        flag_help="cut and re-match final goods as well as inputs (default: only with the preset full)",
    ),
    Option(
        "pipelines",
        None,
        Stage.ROUTING,
        help="The Gulf's crude pipelines: ``True``, ``False``, or capacities in million barrels a day, as in "
        '``{"SAU": 7}``, beside which the others stay as shipped. They need routes from port to port, and are on by '
        "default on ``world2024``.",
        label="Crude pipelines round Hormuz",
        dims=("line",),
        reader=capacities,
        control=Menu(
            {"As usual for this table": None, "Shut": "none", "At today's capacity": TYPICAL}
            | {_SAUDI_LINE.format(barrels): barrels for barrels in (3.0, 7.0, 10.0)},
            "Saudi Arabia's, to the Red Sea, is by far the largest.",
            Section.POLICY,
            other=_SAUDI_LINE,
            numbers=(0, 30),
            given=lambda value: value if isinstance(value, str) else {"SAU": value},
        ),
        flag_help="crude pipelines' capacities in million barrels a day: typical (the default on world2024), none, "
        "SAU=7,ARE=2 or, to solve each, SAU=5/7",
        metavar="WHICH",
    ),
    Option(
        "bypass",
        None,
        Stage.ROUTING,
        help='One ``Bypass`` or several, or ``"gulf_pipelines"`` or ``"gulf_pipelines_open"``. On a world '
        "routed from port to port those two turn on ``pipelines``.",
        label="Gulf pipelines, as in the paper",
        control=Menu(
            {"As the table has them": None, "At capacity": "gulf_pipelines", "Free to grow": "gulf_pipelines_open"},
            "Saudi and Emirati crude can avoid Hormuz by pipeline. On port routes they cannot grow beyond their "
            "capacity.",
        ),
        flag_help=f"{', '.join(BYPASS_PRESETS)} or {BYPASS_EXAMPLE}",
        metavar="WHICH",
        repeatable=True,
    ),
    Option(
        "preset",
        None,
        Stage.CALL,
        help='Any of ``"grouped_frictions"``, ``"energy_leak"``, ``"harsh_corner"`` and ``"full"``. They add to the '
        'world\'s ``default_preset``, which is ``"full"`` on ``world2024``.',
        label="Share of fuels that slips through",
        control=Menu(
            {"As other goods": None, "Higher: 0.45": "energy_leak"},
            "Tankers kept sailing in earlier conflicts more than other ships did.",
        ),
        flag_help=", ".join(PRESETS),
        metavar="NAME",
        repeatable=True,
    ),
    Option(
        "duration",
        None,
        Stage.CALENDAR,
        help='As in ``"6w"``, ``"45 days"``, ``"3 months"``, a timedelta or a number of days, up to ten years. '
        "A path needs none.",
        label="For how long",
        control=Menu({each: each for each in _LENGTHS}, section=Section.CLOSURE, other="{}", first="6 weeks"),
        flag="for",
        flag_help="how long it is closed, as in 6w, '45 days' or '3 months'",
        metavar="LENGTH",
        repeatable=True,
    ),
    Option(
        "step",
        7,
        Stage.CALENDAR,
        help="The length of a period, in days or written as a duration is.",
        flag_help="the length of a period (default 1w)",
        metavar="LENGTH",
    ),
    Option(
        "until",
        None,
        Stage.CALENDAR,
        help='The last day of a dated path, as in ``"2027-06-30"``, ``"2027-06"`` or ``"2027"``. The path is cut short '
        "there, or its last severities are held, in months that the coordinate ``assumed`` marks.",
        label="Lasts until",
        control=Menu({"Its own end": None}, section=Section.CLOSURE, other="{}"),
        flag_help="the last day of an event, as in 2027-06-30, 2027-06 or 2027: its last severities are held till then",
        metavar="DATE",
    ),
    Option(
        "after",
        None,
        Stage.CALENDAR,
        help='How long to follow the recovery once the closure ends, as in ``"6 months"``. Stocks are then refilled, '
        "and ``normal_day`` says when each economy is back to normal.",
        label="Follow the recovery",
        control=Menu(
            {"No": None} | {f"For {each}": each for each in _LENGTHS[-3:]}, section=Section.CLOSURE, other="For {}"
        ),
        flag_help="how long to follow the recovery once it ends, as in '6 months'",
        metavar="LENGTH",
    ),
    Option(
        "stocks",
        TYPICAL,
        Stage.PERIODS,
        help='Days of usual use: ``"typical"``, a number for every seaborne good, a dict such as '
        '``{"B06": 30, "JPN": {"B06": 150}}``, a DataArray over ``sector`` (the input), ``buyer_country`` and '
        "``buyer_sector``, or a file with the columns input, economy, buyer, days. What is not named is zero: "
        "to add to the typical ones, use ``extra_stocks``.",
        label="Stocks",
        dims=STOCK_DIMS,
        reader=stock_days,
        control=Menu(
            {"Typical (estimated)": TYPICAL, "None": 0.0}
            | {f"{days:g} days of every good": days for days in (30.0, 90.0)},
            "Buyers keep producing until their stock of an input runs out.",
            other="{:g} days of every good",
            numbers=(0, 3650),
        ),
        flag_help="typical, none, days of every good, B06=90,C19=30, or a file (default typical; none for timeline)",
        metavar="WHICH",
    ),
    Option(
        "stock_scale",
        1.0,
        Stage.PERIODS,
        help="A factor on the stocks.",
        label="Stocks, as a multiple of those assumed",
        long_name="factor on the stocks",
        allowed=Range(0.0, 1e6, "zero or more"),
        band=_TWICE_TO_HALF,
    ),
    Option(
        "prices",
        None,
        Stage.PRICES,
        help='Count prices and real income: ``"market"``, ``"recorded"``, or your own changes by sector, as in '
        '``{"crude": 0.5}``, each a number or a path. ``True`` takes the record for an event that has one, and else '
        'the market. They are off unless the preset is ``"full"``.',
        label="Prices",
        control=Menu(
            {"As usual for this table": None, "Counted": True, "Counted, by the market alone": "market"}
            | {"Left out": False},
            "Real income and the cost of living need them. They follow the record where there is one.",
        ),
        flag_help="market, recorded, none, or changes such as crude=0.5 (default: only with the preset full)",
        metavar="WHICH",
    ),
    Option(
        "oil_price",
        None,
        Stage.PRICES,
        help="Crude oil's price in USD a barrel, as a number or a path. It turns prices on. With ``until``, one number "
        "is for the added periods, and the record keeps its own.",
        label="Price of oil",
        long_name="price of crude oil, in USD a barrel",
        allowed=_DOLLARS,
        needs_prices=True,
        control=Menu(
            {"As recorded, or by the market": None}
            | {f"{price:g} USD a barrel": price for price in (70.0, 80.0, 100.0, 120.0, 150.0, 200.0)},
            "If Hormuz lasts beyond its record, this is only for the added months.",
            Section.POLICY,
            other="{:g} USD a barrel",
            numbers=(5, 1000),
        ),
        metavar="USD",
    ),
    Option(
        "usual_oil_price",
        69.0,  # Brent's mean of 2025, by the US EIA
        Stage.PRICES,
        help="Crude oil's price with nothing closed, in USD a barrel.",
        long_name="price of crude oil with nothing closed, in USD a barrel",
        allowed=_DOLLARS,
        needs_prices=True,
        metavar="USD",
    ),
    Option(
        "oil_elasticity",
        0.3,
        Stage.PRICES,
        help="The short-run elasticities of demand and supply for crude, summed. The lower, the more its price rises.",
        label="Response of oil's demand and supply to its price",
        long_name="elasticity of oil's demand and supply",
        allowed=_ELASTICITY,
        needs_prices=True,
        band=Band(0.51, 0.16),
    ),
    Option(
        "gas_elasticity",
        0.15,
        Stage.PRICES,
        help="The same for gas.",
        label="Response of the demand for gas to its price",
        long_name="elasticity of the demand for gas",
        allowed=_ELASTICITY,
        needs_prices=True,
        band=Band(0.2, 0.1),
    ),
    Option(
        "pass_through",
        TYPICAL,
        Stage.PRICES,
        help='The share of the rise in fuel prices that reaches households: ``"typical"``, one share, or a dict by '
        "economy, beside which the others stay typical. The rest is ``subsidy_cost``.",
        label="Fuel subsidies",
        long_name="share of the rise in fuel prices that reaches households",
        allowed=SHARE,
        dims=("country",),
        reader=pass_through_shares,
        needs_prices=True,
        control=Menu(
            {"As each economy does (estimated)": TYPICAL}
            | {f"Households pay {share:.0%} of the rise": share for share in (1.0, 0.5, 0.0)},
            "In every economy. They move the cost of living, and not real income.",
            Section.POLICY,
            other="Households pay {:.0%} of the rise",
            numbers=(0, 1),
        ),
        flag_help="share of fuel prices that reaches households: typical (the default), 0.5 or IND=0.2,KEN=1",
    ),
    Option(
        "oil_release",
        0.0,
        Stage.PERIODS,
        help="Million barrels a day that are sold from stocks, while those last. It lowers oil's price.",
        label="Oil released from stocks",
        long_name="oil sold from stocks, in million barrels a day",
        allowed=Range(0.0, 100.0, "between 0 and 100 million barrels a day"),
        needs_prices=True,
        control=Menu(
            {"None": 0.0} | {f"{barrels:g} million barrels a day": barrels for barrels in (1.0, 2.0, 4.0, 8.0)},
            "It lowers the price of oil, while stocks last.",
            Section.POLICY,
            other="{:g} million barrels a day",
            numbers=(0, 100),
        ),
    ),
    Option(
        "extra_stocks",
        None,
        Stage.PERIODS,
        help='Days of usual use on top of ``stocks``, in any of its forms, as in ``{"IND": {"gas": 30}}``. Their '
        "holder keeps them for itself, and draws them last.",
        label="Extra stocks",
        dims=STOCK_DIMS,
        reader=extra_days,
        control=Menu(
            {"None": None} | {f"{days:g} more days of every good": days for days in (30.0, 90.0, 180.0)},
            "In every economy. They help only where something would run out.",
            Section.POLICY,
            other="{:g} more days of every good",
            numbers=(0, 3650),
        ),
        flag_help="days on top of the stocks: of every good, crude=30, IND:gas=30 or a file",
        metavar="WHICH",
    ),
    Option(
        "refill",
        0.1,
        Stage.PERIODS,
        help="How fast stocks are refilled ``after`` a closure, as a share of usual use. At 0.1, which is assumed, a "
        "day of stock takes ten days.",
        label="Pace at which stocks are refilled",
        long_name="share of usual use that is bought besides, to refill stocks",
        allowed=Range(0.0, 10.0, "a share of usual use between 0 and 10, such as 0.1"),
        # From the pace of a firm that restores a month's stock in two, to that at which oil reserves are filled.
        band=Band(0.5, 0.02, assumed=True),
    ),
    Option(
        "tolls",
        None,
        Stage.MATCHING,
        help="``True`` takes from Egypt and Panama their canals' dues, in step with their traffic. It is off unless "
        'the preset is ``"full"``.',
        long_name="canals lose their dues",
        switch=True,
        optional=True,
        obstacle=without_canals,
        flag_help="count the dues that canals lose (default: only with the preset full)",
    ),
    Option(
        "freight",
        None,
        Stage.PRICES,
        help="``True`` adds the cost of a longer voyage to the landed price of its cargo. It needs prices and routes "
        'from port to port, and is off unless the preset is ``"full"``.',
        long_name="a longer voyage raises the landed price",
        switch=True,
        optional=True,
        needs_ports=True,
        flag_help="add the cost of longer voyages to prices (default: only with the preset full)",
    ),
    Option(
        "freight_scale",
        1.0,
        Stage.PRICES,
        help="A factor on the cost of each further mile, which is estimated for each good.",
        label="Cost of a longer voyage, as a multiple of that estimated",
        long_name="factor on the cost of each further mile",
        allowed=Range(0.0, 100.0, "between 0 and 100"),
        needs_prices=True,
        band=Band(0.5, 2.0, assumed=True),
    ),
    Option(
        "voyages",
        None,
        Stage.PERIODS,
        help="``True`` counts time at sea: cargo under way still arrives, and ships wait before they go round. It "
        'needs routes from port to port, and is off unless the preset is ``"full"``.',
        long_name="time at sea is counted",
        switch=True,
        optional=True,
        needs_ports=True,
        flag_help="count time at sea (default: only with the preset full)",
    ),
    Option(
        "sea_speed",
        13.0,  # between Clarksons' means for 2024: 10.9 for bulkers, 11.4 for tankers and 14.0 for container ships
        Stage.PERIODS,
        help="The speed of laden ships, in knots.",
        label="Speed of ships, in knots",
        long_name="speed of laden ships, in knots",
        allowed=Range(3.0, 40.0, "between 3 and 40 knots"),
        band=Band(11.0, 16.0),
        metavar="KNOTS",
    ),
    Option("keep", None, Stage.CALL, help="The variables to return, to save memory or to get more.", flag=None),
    Option(
        "checkpoint",
        None,
        Stage.CALL,
        help="A folder that stores finished cases, from which the same call resumes.",
        flag=None,
    ),
    Option("progress", True, Stage.CALL, help="Show a progress bar on long work with a loaded world.", flag=None),
)
OPTIONS = {option.name: option for option in _DECLARED}
#: Options that play no part unless another is on.
SERVES = {"freight_scale": "freight", "sea_speed": "voyages", "refill": "after"}


def declared(stages: Stage = Stage.ANY) -> list[Option]:
    return [option for option in OPTIONS.values() if option.stage in stages]


def of_stages(options: Mapping[str, Any], stages: Stage) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in OPTIONS and OPTIONS[name].stage in stages}


def without_stages(options: Mapping[str, Any], stages: Stage) -> dict[str, Any]:
    """Unknown names stay, for `parse_options` to refuse."""
    dropped = of_stages(options, stages)
    return {name: value for name, value in options.items() if name not in dropped}


def is_set(name: str, value: xr.DataArray) -> bool:
    """Whether it asks for anything. A switch that is off does not."""
    return bool(value.any()) if OPTIONS[name].switch else not OPTIONS[name].is_default(value)


def value_of(options: Mapping[str, Any], name: str) -> Any:
    return options.get(name, OPTIONS[name].default)
