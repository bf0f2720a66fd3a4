"""How time and memory grow with the table, and how fast a full-size CSV opens.

python -m tests.benchmarks.scale [FULL_SIZE_OECD_CSV]
"""

import sys

import numpy as np

import xchoke
from tests.benchmarks.measuring import in_own_process, one_pass, passes, row, timed


def enlarged(economies, sectors=50):
    """The shipped table with each economy cut into unlike parts, which buy mostly from themselves."""
    world, random = xchoke.datasets.icio2022().load(), np.random.default_rng(0)
    if sectors < world.sizes["sector"]:  # as in Eora26, twelve are goods
        kinds = np.split(world.sector.values, [int(world.seaborne.sum())])
        parts = [
            part for kind, count in zip(kinds, (12, sectors - 12), strict=True) for part in np.array_split(kind, count)
        ]
        world = world.choke.aggregate(sector={"+".join(part): list(part) for part in parts})
        world = world.assign({name: world[name].max("sector") for name in ("lost_share", "transit_share")})
    if economies == world.sizes["country"]:
        return world
    parent = np.sort(np.arange(economies) % world.sizes["country"])
    share, labels = 1 / np.bincount(parent)[parent], [f"part{at}" for at in range(economies)]
    large = world.drop_vars("flows").isel(country=parent, buyer_country=parent)
    large = large.assign_coords(country=labels, buyer_country=labels)
    flows = np.empty(large.output.shape * 2)
    for part, out in enumerate(flows):
        weights = np.where(parent == parent[part], np.arange(economies) == part, share) * share[part]
        out[:] = world.flows.values[parent[part]][:, parent] * weights[:, None] * random.uniform(0.9, 1, out.shape)
    output = large.output * share[:, None]
    sales, purchases = flows.sum((2, 3)), flows.sum((0, 1))
    return large.assign(
        flows=(world.flows.dims, flows), output=output, final_demand=output - sales, value_added=output - purchases
    )


def main():
    row("nodes", "table GB", "gate", "s", "passes", "floor s", "peak GB")
    for size in ((80, 50), (189, 26), (252, 50)):
        world = enlarged(*size)
        setup = f"from tests.benchmarks.scale import enlarged\nworld = enlarged{size}"
        for gate in ("hormuz", "suez"):
            seconds, _ = timed(lambda world=world, gate=gate: world.choke.solve(gate, progress=False), 5)
            made, (_, peak) = (
                passes(world, gate, progress=False),
                in_own_process(setup, f"world.choke.solve({gate!r}, progress=False)"),
            )
            row(world.output.size, world.flows.nbytes / 1e9, gate, seconds, round(made), made * one_pass(world), peak)
    for path in sys.argv[1:]:
        row("reader", "s", "peak GB")
        for reader in ("pandas.read_csv", "xchoke.open_table"):
            row(reader, *np.median([in_own_process("import pandas", f"{reader}({path!r})") for _ in range(3)], axis=0))


if __name__ == "__main__":
    main()
