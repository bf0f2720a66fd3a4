"""The margins of a split, on a pool of two parts that can be worked by hand."""

import numpy as np
from pytest import approx

from xchoke._world.split_shares import split_margins


def table(sales, purchases, output):
    """One named economy, then the parts, which trade only with it. The accounts close."""
    flows, output = np.zeros((3, 1, 3, 1)), np.array([100.0, *output])[:, None]
    flows[1:, 0, 0, 0], flows[0, 0, 1:, 0] = sales, purchases
    return flows, [output, output - flows.sum((2, 3)), output - flows.sum((0, 1))]


def split(ours, guide):
    flows, margins = ours
    pooled = [np.array([margin[0], margin[1:].sum(0)]) for margin in margins]
    return np.array(split_margins(flows, pooled, *guide))[:, 1:, 0]


def test_a_part_makes_the_larger_of_its_sales_and_purchases_and_its_share_of_the_rest():
    """The floors are 12 and 5. The guide's parts make 6 and 12 above theirs, so the other 3 go one to two."""
    found = split(table([12, 1], [2, 5], [10, 10]), table([1, 1], [1, 1], [7, 13]))
    assert found == approx(np.array([[13, 7], [13 - 12, 7 - 1], [13 - 2, 7 - 5]]))
