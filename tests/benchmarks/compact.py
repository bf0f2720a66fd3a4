"""What the compact form saves, and how it grows. Each figure is a ratio of times that were taken in turn.

python -m tests.benchmarks.compact
"""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import xchoke
from tests.benchmarks.measuring import in_own_process, in_turn, row
from xchoke._catalogue.classifications import as_text
from xchoke._model.options.gate_names import GateNames
from xchoke._world.schema import divisions_of

GATES = ("suez", "hormuz")
QUIET = {"progress": False}


def cut_finer(world, economies, sectors):
    """A compact world with its economies and its first sectors cut into unlike parts, which keep their ports."""
    random, parents, shares = np.random.default_rng(0), {}, {}
    for dim, size in (("country", economies), ("sector", sectors)):
        parents[dim] = np.sort(np.arange(size) % world.sizes[dim])
        weights = random.uniform(0.3, 1, size)
        shares[dim] = weights / np.bincount(parents[dim], weights)[parents[dim]]
    country, sector = parents.values()
    large = world.drop_vars("moved_share").isel(
        country=country, buyer_country=country, shipper=country, sector=sector, buyer_sector=sector
    )
    codes = [
        f"{code}_{at}" if code in world.sector.values[sector[:at]] else code
        for at, code in enumerate(large.sector.values)
    ]
    names = [f"part{at}" for at in range(economies)]
    covered = [as_text(each) for each in divisions_of(large)]
    large = large.assign_coords(
        country=names, buyer_country=names, sector=codes, buyer_sector=codes, country_name=("country", names)
    )
    large = large.assign_coords(divisions=("sector", covered))

    origins = (
        large.origin_share.values * shares["country"][:, None, None] * random.uniform(0.5, 1, large.origin_share.shape)
    )
    origins /= np.maximum(origins.sum(0), 1e-300)
    size = np.outer(*shares.values())
    imports, domestic = (
        large[name].values * shares["sector"][:, None, None] * size * random.uniform(0.9, 1, large[name].shape)
        for name in ("import_use", "domestic_use")
    )
    output, sales = large.output * size, np.einsum("crd,rd->cr", origins, imports.sum(2)) + domestic.sum(2).T
    values = {
        "origin_share": origins,
        "import_use": imports,
        "domestic_use": domestic,
        "membership": np.eye(economies) > 0,
    }
    values |= {"output": output, "final_demand": output - sales, "value_added": output - (imports + domestic).sum(0)}
    return large.assign({name: large[name].copy(data=each) for name, each in values.items()})


def cells(world):
    return sum(world[name].size for name in ("origin_share", "import_use", "domestic_use"))


def against_dense(dense, compact):
    names = GateNames(xchoke.datasets.icio2022())
    fifteen = [*names.gates, *names.available]
    row("work", "dense s", "compact s", "times faster")
    works = {gate: ("solve", gate) for gate in GATES} | {"all 15": ("scenarios", fifteen)}
    for name, (method, closure) in works.items():
        slow, fast = in_turn([partial(getattr(world.choke, method), closure, **QUIET) for world in (dense, compact)], 7)
        row(name, slow, fast, slow / fast)
    losses = [world.choke.scenarios(fifteen, **QUIET) for world in (dense, compact)]
    moved = abs(losses[1][["world_loss", "loss"]] / losses[0][["world_loss", "loss"]] - 1)
    row("share of the trade moved", float(compact.moved_share))
    for name, change in ("the world's loss", moved.world_loss), ("the median economy's", moved.loss.median("country")):
        row(f"largest relative change in {name}", float(change.max()), change.idxmax().item())
    felt = moved.loss.where(losses[0].loss > 1e-3)
    worst = felt.isel(felt.argmax(...))
    row("and in any loss over 0.1% of GDP", float(worst), worst.scenario.item(), worst.country.item())


def next_table(dense, large, path):
    large.to_netcdf(path)
    row("195 by 51", "dense world2022 s", "s", "ratio", "peak GB", "52 weeks s", "ratio", "peak GB")
    for gate in GATES:
        solves = [partial(world.choke.solve, gate, **QUIET) for world in (dense, large)]
        usual, one = in_turn(solves, 9)
        again, year = in_turn([solves[1], partial(large.choke.impact, gate, "52w", **QUIET)], 3)
        peaks = [
            in_own_process(f"world = xchoke.open_table({str(path)!r})", f"world.choke.{call}, progress=False)")[1]
            for call in (f"solve({gate!r}", f"impact({gate!r}, '52w'")
        ]
        row(gate, usual, one, one / usual, peaks[0], year, year / again, peaks[1])


def growth(compact):
    """Ten times the cells, by economies, by sectors and by both."""
    row("economies", "sectors", "cells, times", *(f"{gate}, times" for gate in GATES))
    for size in (378, 50), (86, 196), (195, 113):
        large = cut_finer(compact, *size)
        times = [
            in_turn([partial(world.choke.solve, gate, **QUIET) for world in (compact, large)], 3) for gate in GATES
        ]
        row(*size, cells(large) / cells(compact), *(slow / fast for fast, slow in times))


def main():
    warnings.simplefilter("ignore", xchoke.DataWarning)
    dense = xchoke.datasets.world2022().load()
    compact = dense.choke.compact()
    against_dense(dense, compact)
    with tempfile.TemporaryDirectory() as folder:
        next_table(dense, cut_finer(compact, 195, 51), Path(folder, "large.nc"))
    growth(compact)


if __name__ == "__main__":
    main()
