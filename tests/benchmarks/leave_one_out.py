"""Drop the UAE, estimate it back from its totals, and compare: python -m tests.benchmarks.leave_one_out"""

import numpy as np
import pandas as pd

import xchoke
from xchoke._catalogue.sectors import divisions
from xchoke._world.estimation.figures import GROUPS


def without(world, economy):
    """As if the table had never had it: its sales hide in value added, and its purchases in final demand."""
    bare = world.reset_coords(drop=True)
    sold = (
        bare.flows.sel(country=economy, drop=True).sum("sector").rename(buyer_country="country", buyer_sector="sector")
    )
    bought = bare.flows.sel(buyer_country=economy, drop=True).sum("buyer_sector")
    world = world.assign(value_added=world.value_added + sold, final_demand=world.final_demand + bought)
    return world.drop_sel(country=economy, buyer_country=economy)


def totals(world, economy, partners):
    """The table has trade in inputs only, so it is grossed up as the estimator grosses it down."""
    trade = world.flows.sum("buyer_sector") * (world.country != world.buyer_country)
    fuels = world.sector.isin(["B05", "B06", "C19"])
    as_inputs = (world.flows.sum(["country", "buyer_country", "buyer_sector"]) / world.output.sum("country")).clip(
        0.05, 0.85
    )
    exports, imports = (
        trade.sel(country=economy) / as_inputs.where(~fuels, 0.85),
        trade.sel(buyer_country=economy) / 0.6,
    )
    group = [
        next((g for g, own in GROUPS.items() if min(divisions(s)) in own), "other_services")
        for s in world.sector.values
    ]
    goods = [(each * world.seaborne).sum("sector").to_series() for each in (exports, imports)]
    figures = {
        "value_added": world.value_added.sel(country=economy).to_series().groupby(group).sum().to_dict(),
        "exports": float(exports.sum()),
        "imports": float(imports.sum()),
        "goods_exports": goods[0].sum(),
        "goods_imports": goods[1].sum(),
        "fuel_share": float((exports * fuels).sum()) / goods[0].sum(),
    }
    top = [(each / each.sum()).nlargest(5).to_dict() for each in goods]
    return figures | ({"exports_to": top[0], "imports_from": top[1]} if partners else {})


def main():
    true = xchoke.datasets.icio2022().load().choke.with_geography(xchoke.SeaRoutes())
    worlds = {"true": true, "left out": without(true, "ARE")}
    for name, partners in (("totals", False), ("and partners", True)):
        worlds[name] = worlds["left out"].choke.add_economies({"ARE": totals(true, "ARE", partners)}, like="SAU")
    solved = {name: world.choke.solve("hormuz") for name, world in worlds.items()}
    losses = 100 * pd.DataFrame({name: result.loss.to_series() for name, result in solved.items()})
    customers = true.flows.sel(country="ARE").sum(["sector", "buyer_sector"]).to_series().drop("ARE").nlargest(5).index
    print(losses.loc[["ARE", *customers]].round(2))
    print("world", {name: round(100 * float(result.world_loss), 2) for name, result in solved.items()})
    print("mean error of the 79", np.abs(losses.sub(losses["true"], axis=0)).drop("ARE").mean().round(2).to_dict())


if __name__ == "__main__":
    main()
