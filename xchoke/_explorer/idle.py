"""The settings that play no part in a view. They are greyed out, and never reach the model, which would refuse them."""

from collections.abc import Iterable, Iterator

from xchoke._explorer.events import gate_of
from xchoke._explorer.table import Table
from xchoke._explorer.view import View, blockade_of, controls
from xchoke._geography.ports.sea_routes import shipped_gates
from xchoke._model.options.declarations import OPTIONS, declared
from xchoke._model.options.option import Stage

Rule = tuple[bool, Iterable[str], str]  # whether it holds, the settings that are then idle, and why

_PIPES = ("pipelines", "bypass")


def closed_gates(view: View, table: Table) -> tuple[str, ...]:
    """Those that the table has. `table` is the one that the view is solved on, here and below."""
    if view["event"] in table.events:
        return (gate_of(view["event"]),)
    return tuple(gate for gate in view["gates"] if gate in table.names.gates)


def _counts_prices(view: View, table: Table) -> bool:
    return table.usually_has_prices if view["prices"] is None else bool(view["prices"])


def _of_the_closure(view: View, table: Table) -> Iterator[Rule]:
    is_event, paper = view["event"] in table.events, view["paper"]
    of_the_event = ("gates", "blockades", "severity", "duration", "delta", "preset")
    yield is_event, of_the_event, "Set by the event. To make your own closure, choose no event."
    yield paper, (each.name for each in declared(Stage.OVER_TIME | Stage.PRICES)), "Not in the paper's model."
    of_ports = ["blockades", "pipelines", *(each.name for each in declared() if each.needs_ports)]
    yield paper, of_ports, "Not in the paper's model."
    yield not table.is_routed, of_ports, "This table is routed by region, and not from port to port."
    yield not is_event, ["until"], "Only for a recorded event."
    is_open = not (closed_gates(view, table) or (view["blockades"] and table.is_routed))
    yield is_open, controls(), "Nothing is closed."
    yield view["severity"] is not None, ("delta", "preset"), "“How fully” sets this."
    yield not table.singles_out_fuels, ["preset"], "This table cannot single out fuels."


def _of_prices(view: View, table: Table) -> Iterator[Rule]:
    priced = [each.name for each in declared() if each.needs_prices]
    yield not table.has_fuels, ("prices", *priced), "This table has no sector of oil or gas, so it has no prices."
    yield not _counts_prices(view, table), priced, "Prices are left out. Count them under “Modellers' parameters”."
    yield not table.has_crude, ("oil_price", "oil_release"), "This table has no sector of crude oil."
    yield not (view["stocks"] or view["extra_stocks"]), ["oil_release"], "There are no stocks to release."


def _of_pipelines(view: View, table: Table) -> Iterator[Rule]:
    owners = table.pipeline_owners
    yield "SAU" not in owners, ["pipelines"], "This table does not hold Saudi crude oil apart."
    yield not owners & {"SAU", "ARE"}, ["bypass"], "This table holds neither Saudi nor Emirati crude oil apart."
    # A gate of the user's own may shut the Gulf too.
    shuts_gulf = any(gate == "hormuz" or gate not in shipped_gates() for gate in closed_gates(view, table))
    blockaded = () if view["event"] in table.events or not table.is_routed else view["blockades"]
    is_needed = shuts_gulf or any(blockade_of(entry).economy in owners for entry in blockaded)
    yield not is_needed or "hormuz" not in table.names.gates, _PIPES, "Hormuz is open."
    is_set = view["pipelines"] is not None and table.is_routed and "SAU" in owners
    yield is_set, ["bypass"], f"“{OPTIONS['pipelines'].label}” sets this."
    # With no headroom, the paper's fixed share takes their place.
    yield view["headroom"] > 0 and table.usually_has_pipelines, ["bypass"], "This table has them at capacity already."


def idle_settings(view: View, table: Table) -> dict[str, str]:
    """Each with the first reason for it."""
    found: dict[str, str] = {}
    for rules in (_of_the_closure, _of_prices, _of_pipelines):
        for holds, names, reason in rules(view, table):
            found = dict.fromkeys(names, reason) | found if holds else found
    return found


def why_no_prices(view: View, table: Table) -> str:
    """Empty if the view has them."""
    return idle_settings(view, table).get("pass_through", "")


def effective(view: View, table: Table) -> View:
    """With only what plays a part, so that views which solve alike are equal."""
    dropped = set(idle_settings(view, table))
    if view["event"] not in table.events:
        dropped.add("event")
    if view["prices"] is table.usually_has_prices:
        dropped.add("prices")
    return view.changed(gates=closed_gates(view, table)).without(dropped)
