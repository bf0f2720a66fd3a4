"""Numbers that no solve could use."""

from collections.abc import Callable, Sequence
from typing import NoReturn

import numpy as np

from xchoke._catalogue.names import listed
from xchoke._kernels.table.arrays import diagonal
from xchoke._kernels.table.blocks import Blocks
from xchoke._kernels.table.compact import CompactBlocks
from xchoke._kernels.table.dense import DenseBlocks
from xchoke._kernels.table.orders import Orders
from xchoke._kernels.table.prepared import unproducible
from xchoke._kernels.table.threads import Threads
from xchoke._util.cautions import caution
from xchoke._world.schema import COMPACT, MARGINS
from xchoke.errors import TableError

Labels = tuple[Sequence[str], Sequence[str]]  # of the economies and of the sectors

# A negative flow is rounding or a statistical correction if it is under either share.
_NEGLIGIBLE_OF_BUYER = 1e-3
_NEGLIGIBLE_OF_WORLD = 1e-7


def node_names(countries: Sequence[str], sectors: Sequence[str]) -> list[str]:
    return [f"{country}_{sector}" for country in countries for sector in sectors]


def check_margins(source: str, margins: Sequence[np.ndarray], nodes: Sequence[str]) -> None:
    for name, values in zip(MARGINS, margins, strict=True):
        if not (finite := np.isfinite(values.ravel())).all():
            raise TableError(f"{source}: {name} of {nodes[finite.argmin()]} is {values.ravel()[finite.argmin()]}.")
    if margins[0].min() < 0:
        raise TableError(f"{source}: output of {nodes[int(margins[0].argmin())]} is negative ({margins[0].min():g}).")


def refuse_flow(source: str, seller: str, buyer: str, flow: float) -> NoReturn:
    raise TableError(f"{source}: the flow from {seller} to {buyer} is {flow:g}; flows must be finite and not negative.")


def _dense_blocks(source: str, flows: np.ndarray, nodes: Sequence[str], threads: Threads) -> Blocks:
    blocks, lowest = DenseBlocks.of(flows, threads)
    if not (lowest >= 0 and np.isfinite(blocks.totals.purchases).all()):
        matrix = flows.reshape(len(nodes), -1)
        seller, buyer = np.argwhere(~np.isfinite(matrix) | (matrix < 0))[0]
        refuse_flow(source, nodes[seller], nodes[buyer], matrix[seller, buyer])
    return blocks


def _compact_blocks(source: str, factors: Sequence[np.ndarray], labels: Labels) -> Blocks:
    for (name, dims), values in zip(COMPACT.items(), factors, strict=True):
        if not (values.min() >= 0 and values.max() < np.inf):
            at = tuple(np.argwhere(~np.isfinite(values) | (values < 0))[0])
            place = ", ".join(f"{dim} {labels['sector' in dim][index]}" for dim, index in zip(dims, at, strict=True))
            raise TableError(f"{source}: {name} is {values[at]:g} at {place}; it must be finite and not negative.")
    origins = factors[0].swapaxes(0, 1)
    if diagonal(origins).any():
        sector, country = np.argwhere(diagonal(origins))[0]
        raise TableError(
            f"{source}: origin_share has {labels[0][country]} importing {labels[1][sector]} from itself. "
            "Set that share to zero; purchases at home belong in domestic_use."
        )
    return CompactBlocks.of(origins, *factors[1:])


def checked_blocks(source: str, flows: Sequence[np.ndarray], labels: Labels, threads: Threads) -> Blocks:
    """The kernels' table, from the variables of either form. Raises unless they are finite and not negative."""
    if len(flows) == 1:
        return _dense_blocks(source, flows[0], node_names(*labels), threads)
    return _compact_blocks(source, flows, labels)


def check_producible(source: str, blocks: Blocks, output: np.ndarray, nodes: Sequence[str], threads: Threads) -> None:
    spending, output = blocks.totals.purchases.sum(0), output.ravel()
    if ((spending >= output) & (output > 0)).any() and len(
        stuck := unproducible(Orders.of(blocks, {}), output, threads)
    ):
        worst = stuck[np.argsort(-spending[stuck] / output[stuck])]
        raise TableError(
            f"{source}: its inputs cannot be produced. {listed(nodes[node] for node in worst)} use up at least "
            "as much as they make, directly or through their suppliers. Are output and flows in the same units?"
        )


def clip_small_negatives(source: str, matrix: np.ndarray, output: np.ndarray, nodes: Sequence[str]) -> int:
    """Set rounding-sized negative flows and outputs to zero, in place, and count the flows. Refuse large ones."""
    places = np.nonzero(matrix < 0) if matrix.min() < 0 else (np.zeros(0, int),) * 2
    sizes = -matrix[places]
    matrix[places] = 0.0
    return judge_negatives(source, (*places, sizes), matrix.sum(0), output, nodes)


def judge_negatives(
    source: str, clipped: Sequence[np.ndarray], spending: np.ndarray, output: np.ndarray, nodes: Sequence[str]
) -> int:
    """As `clip_small_negatives`, for flows that are already zero: their sellers, buyers and former sizes."""
    sellers, buyers, sizes = clipped
    negligible = _NEGLIGIBLE_OF_WORLD * np.abs(output).sum()
    output[(output < 0) & (output >= -negligible)] = 0.0
    large = sizes > np.maximum(_NEGLIGIBLE_OF_BUYER * spending[buyers], negligible)
    if large.any():
        worst = (sizes * large).argmax()
        raise TableError(
            f"{source}: the flow from {nodes[sellers[worst]]} to {nodes[buyers[worst]]} is negative "
            f"({-sizes[worst]:g}) and too large to be rounding."
        )
    if len(sizes):
        caution(f"{source}: {len(sizes)} small negative flows, {sizes.sum():g} in all, were set to zero.")
    return len(sizes)


def check_sellers_produce(source: str, sales: np.ndarray, output: np.ndarray, nodes: Sequence[str]) -> None:
    sales = sales * (output == 0)
    if sales.max() > 100 * _NEGLIGIBLE_OF_WORLD * output.sum():
        raise TableError(
            f"{source}: its inputs cannot be produced. {nodes[sales.argmax()]} sells {sales.max():g} but has no output."
        )


def drop_dust(
    source: str, among: Callable[[np.ndarray], np.ndarray], output: np.ndarray, nodes: Sequence[str]
) -> np.ndarray:
    """Balancing leaves published tables with tiny industries that use all their own output. It is zeroed in place.

    `among` gives the flows between some nodes. The caller removes the flows of the nodes that are returned.
    """
    dust = np.flatnonzero((output > 0) & (output < _NEGLIGIBLE_OF_WORLD * output.sum()))
    if len(dust := dust[among(dust).sum(0) >= (1 - 1e-9) * output[dust]]):
        output[dust] = 0.0
        names = listed(nodes[at] for at in dust)
        caution(f"{source}: {names} make next to nothing and use all of it themselves. They are taken as idle.")
    return dust
