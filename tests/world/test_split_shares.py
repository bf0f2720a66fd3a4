"""The margins of a split, on a pool of two parts that can be worked by hand."""

import numpy as np
from pytest import approx

from xchoke._world.split_shares import Sums, split_margins


def table(sales, purchases, output):
    """One named economy, then the parts, which trade only with it. The accounts close."""
    flows, output = np.zeros((3, 1, 3, 1)), np.array([100.0, *output])[:, None]
    flows[1:, 0, 0, 0], flows[0, 0, 1:, 0] = sales, purchases
    (sums := Sums(3, 1)).add(0, flows[:, 0])
    return sums, [output, output - flows.sum((2, 3)), output - flows.sum((0, 1))]


def split(ours, guide):
    sums, margins = ours
    pooled = [np.array([margin[0], margin[1:].sum(0)]) for margin in margins]
    return np.array(split_margins(sums, pooled, *guide))[:, 1:, 0]


def test_a_part_makes_the_larger_of_its_sales_and_purchases_and_its_share_of_the_rest():
    """The floors are 12 and 5. The guide's parts make 6 and 12 above theirs, so the other 3 go one to two."""
    found = split(table([12, 1], [2, 5], [10, 10]), table([8, 2], [2, 14], [14, 26]))
    assert found == approx(np.array([[13, 7], [13 - 12, 7 - 1], [13 - 2, 7 - 5]]))


def test_inputs_stay_covered_where_the_floors_exceed_the_pools_output():
    """The floors, 12 and 8, shrink to 10.5 and 6.5. The second part buys 8, so it makes 8 and the first the rest."""
    found = split(table([12, 1], [2, 8], [9, 8]), table([1, 1], [1, 1], [5, 5]))
    assert found[0] == approx([9, 8])


def test_parts_share_alike_where_the_pool_buys_more_than_it_makes():
    found = split(table([1, 1], [4, 16], [5, 5]), table([1, 1], [1, 1], [5, 5]))
    assert found[0] == approx([2, 8])


def test_the_pools_own_gaps_are_shared_by_output():
    """Final demand is 2 short and value added 4 short. The parts make 13 and 7 of 20."""
    ours = table([12, 1], [2, 5], [10, 10])
    ours[1][1][1] -= 2
    ours[1][2][1] -= 4
    found = split(ours, table([8, 2], [2, 14], [14, 26]))
    assert found[1:] == approx(np.array([[1 - 1.3, 6 - 0.7], [11 - 2.6, 2 - 1.4]]))


def test_a_guides_gaps_carry_over_on_the_pools_scale():
    """The guide is the table itself, four times as large, with gaps that cancel in the pool."""
    sums, margins = table([6, 1], [2, 5], [13, 7])
    margins[1][1:, 0] += [1, -1]
    found = split((sums, margins), (table([24, 4], [8, 20], [52, 28])[0], [4 * margin for margin in margins]))
    assert found == approx(np.array(margins)[:, 1:, 0])
