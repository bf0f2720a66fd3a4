"""From standing orders to equilibria, for several technologies at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from xchoke._kernels.activity import Production, produce
from xchoke._kernels.arrays import ratio
from xchoke._kernels.benchmark import Benchmark
from xchoke._kernels.fulfillment import Fulfillment, fulfil
from xchoke._kernels.orders import Orders, in_step
from xchoke._kernels.rationing import ration
from xchoke._kernels.technology import Technology, bundles_of
from xchoke._kernels.threads import Threads


class Response(NamedTuple):
    """The settings that the standing orders do not depend on."""

    rho: float
    varrho: float
    bundle: str
    rule: str


@dataclass(frozen=True)
class Equilibrium:
    technology: Technology
    fulfillment: Fulfillment
    production: Production
    reference: Production  # the same rule with nothing closed

    @property
    def converged(self) -> bool:
        return self.fulfillment.converged and self.production.converged and self.reference.converged


def equilibria(
    table: Benchmark,
    orders: Orders,
    responses: Sequence[Response],
    threads: Threads,
    neighbours: Mapping[Response, Equilibrium],
    covers: Sequence[np.ndarray | None] = (),
) -> list[Equilibrium]:
    """Each response starts from its equilibrium under a similar closure, if `neighbours` has one.

    `covers` are each response's stocks, as `Technology` takes them.
    """
    near = {case: neighbours[response].production for case, response in enumerate(responses) if response in neighbours}
    technologies = [
        Technology(bundles_of(table, response.bundle), table.input_share, response.rho, response.varrho, cover)
        for response, cover in zip_longest(responses, covers)
    ]
    triangular = [case for case, response in enumerate(responses) if response.rule != "rationing"]
    degraded = [case for case in triangular if responses[case].rule == "proportional" and orders is not table.orders]

    whole = np.ones(orders.nodes)
    fulfillments = dict.fromkeys(triangular, Fulfillment(whole, whole, True, []))
    iterations = [
        fulfil(orders, technologies[case], near[case].fulfillment if case in near else None) for case in degraded
    ]
    fulfillments.update(zip(degraded, in_step(iterations, orders.deliveries, threads), strict=True))

    baseline = table.baseline
    productions = dict.fromkeys(triangular, baseline)
    if orders is not table.orders:
        systems = []
        for case in triangular:
            shares, before = fulfillments[case].shares, near.get(case, baseline)
            start = before.relative * ratio(shares, before.fulfillment)
            systems.append(produce(orders, table.output, table.final_demand, shares, start))
        productions.update(zip(triangular, in_step(systems, orders.demand, threads), strict=True))

    return [
        Equilibrium(technology, fulfillments[case], productions[case], baseline)
        if case in productions
        else _rationed(table, orders, technology, threads)
        for case, technology in enumerate(technologies)
    ]


def _rationed(table: Benchmark, orders: Orders, technology: Technology, threads: Threads) -> Equilibrium:
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        _, reference = ration(table, table.orders, technology, threads)
        fulfillment, production = ration(table, orders, technology, threads)
    return Equilibrium(technology, fulfillment, production, reference)
