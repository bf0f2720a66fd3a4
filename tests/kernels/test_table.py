import numpy as np
import pytest

from xchoke._kernels.table.dense import DenseBlocks
from xchoke._kernels.table.orders import Orders
from xchoke._kernels.table.prepared import unproducible
from xchoke._kernels.table.threads import Threads


@pytest.mark.parametrize(("loop", "expected"), [(0.5, []), (0.99, []), (1.0, [0, 1]), (1.5, [0, 1])])
def test_a_loop_that_needs_all_it_makes_is_unproducible(loop, expected):
    """Node 2 buys more than it makes, but from a node that needs nothing, so its chain ends."""
    flows = np.zeros((4, 4))
    flows[0, 1], flows[1, 0], flows[3, 2] = loop, loop, 2
    orders = Orders.of(DenseBlocks.of(flows.reshape(2, 2, 2, 2), Threads())[0], {})
    assert unproducible(orders, np.ones(4), Threads()).tolist() == expected
