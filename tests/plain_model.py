"""The model written straight from its equations, slow and dense, sharing nothing with the package.

It has no slack accounts, so it serves only where the displaced trade can all be placed.
"""

import numpy as np


def balanced(block, cut, tau, delta):
    free, displaced = (1 - cut) * block, (1 - delta) * cut * block
    rows, columns = (free.sum(axis) + (1 - tau) * displaced.sum(axis) for axis in (1, 0))
    for _ in range(200_000):
        free = free * (rows / np.maximum(free.sum(1), 1e-300))[:, None]
        free = free * (columns / np.maximum(free.sum(0), 1e-300))
        if np.allclose(free.sum(1), rows, rtol=1e-12, atol=0):
            return free + delta * cut * block
    raise AssertionError("Sinkhorn did not converge")


@np.errstate(divide="ignore", over="ignore")
def fulfillment(world, orders, rho, varrho, passes):
    shape, output = world.output.shape, world.output.values.ravel()
    flows = world.flows.values.reshape(*shape, -1)
    bought = flows.sum(0)
    spending = bought.sum(0)
    weights, input_share = bought / np.where(spending > 0, spending, 1), spending / output

    shares = np.ones(output.size)
    for _ in range(passes):
        received = np.einsum("cs,csj->sj", shares.reshape(shape), orders)
        retention = np.where(bought > 0, received / np.where(bought > 0, bought, 1), 1)
        kappa = np.where(spending > 0, (weights * retention**rho).sum(0), 1) ** (1 / rho)
        shares, before = (1 - input_share + input_share * np.minimum(kappa, 1) ** varrho) ** (1 / varrho), shares
        if np.abs(shares - before).max() < 1e-14:
            break
    return shares


def solve(world, lost, tau=0.3, rho=-1.0, varrho=-1.0, delta=0.1, linear=False):
    """`lost` is (seller country, buyer country). Returns arrays over (country, sector)."""
    shape = world.output.shape
    flows = world.flows.values.reshape(*shape, -1)
    output, final, added = (world[name].values.ravel() for name in ("output", "final_demand", "value_added"))
    orders = flows.copy()
    for sector in np.flatnonzero(world.seaborne.values):
        orders[:, sector] = balanced(flows[:, sector], np.repeat(lost, shape[1], axis=1), tau, delta)
    shares = fulfillment(world, orders, rho, varrho, 0 if linear else 5000)
    per_unit = orders.reshape(output.size, -1) / output
    activity = np.linalg.solve(np.eye(output.size) - shares[:, None] * per_unit, shares * final)
    sector_loss = np.clip(1 - activity / output, 0, 1)
    money = (sector_loss * added).reshape(shape).sum(1)
    return {
        "fulfillment": shares.reshape(shape),
        "sector_loss": sector_loss.reshape(shape),
        "loss": money / added.reshape(shape).sum(1),
        "world_loss": money.sum() / added.sum(),
    }
