"""What one call leaves out of all that `xchoke cost` counts, in a line."""

import xarray as xr

from xchoke._analysis.results.measures import has_prices
from xchoke._present.wording import in_a_row
from xchoke._world.caveats import GULF_SOURCE, SHIPPED_SOURCE, WORLD2024_SOURCE
from xchoke._world.schema import source_of

_TABLES = {WORLD2024_SOURCE: "world2024", GULF_SOURCE: "world2022", SHIPPED_SOURCE: "icio2022"}
_SWITCHES = {"final_goods": "final goods", "tolls": "canal dues", "freight": "freight", "voyages": "time at sea"}
_STOCKS, _PORTS = "stocks", "routes from port to port"


def _table_name(result: xr.Dataset) -> str | None:
    return next((name for source, name in _TABLES.items() if source_of(result).startswith(source)), None)


def left_out(result: xr.Dataset) -> list[str]:
    """What none of its cases counts."""

    def is_on(option: str) -> bool:
        return option in result.dims or result.attrs.get(option, "none") not in ("none", str(False))

    counted = {_STOCKS: is_on("stocks"), _PORTS: result.attrs.get("routes") == "ports", "prices": has_prices(result)}
    counted |= {words: is_on(option) for option, words in _SWITCHES.items()}
    counted["oil pipelines"] = is_on("pipelines") or is_on("bypass")
    counted["most economies"] = _table_name(result) not in ("world2022", "icio2022")
    return [words for words, is_counted in counted.items() if not is_counted]


def print_left_out(result: xr.Dataset, verb: str) -> None:
    """For the commands other than `cost`."""
    if not (missing := left_out(result)):
        return
    table = f"On {name}, this" if (name := _table_name(result)) else "This"
    between = [words for words in missing if words in (_STOCKS, _PORTS) and verb != "impact"]
    impact = f"xchoke impact has {in_a_row(between)}, on world2022, and " * bool(between and between != missing)
    cost = f"xchoke cost has {'that' if len(missing) == 1 else 'them all'}, on world2024"
    print(f"{table} leaves out {in_a_row(missing)}. {impact}{cost}, so the figures differ.")
