import numpy as np
import pytest

from xchoke._kernels.matching.scaling import MAX_STEPS, Kernel, scale
from xchoke._kernels.table.dense import DenseLinks


def scaled(links, plan, inverse=None, most_steps=MAX_STEPS):
    """The flows that meet the plan's margins, and the steps that each block took."""
    rows, columns = (np.pad(plan.sum(axis), ((0, 0), (0, 1))) for axis in (2, 1))
    kernel = Kernel(DenseLinks(links, links, None), np.zeros(plan.shape[:2]), None, rows, columns)
    found = scale(kernel, np.ones(rows.shape), np.full(len(plan), most_steps), inverse)
    return found.rows[:, :-1, None] * links * found.columns[:, None, :-1], found.steps


def problem(seed, blocks=10):
    """Each block is further from its plan than the one before."""
    random, spread = np.random.default_rng(seed), np.linspace(0, 2, blocks)[:, None, None]
    links = 10 ** random.uniform(-8, 2, (blocks, 20, 200))
    return links, random.lognormal(0, spread, (blocks, 20, 1)) * links * random.lognormal(0, spread, (blocks, 1, 200))


@pytest.mark.parametrize("seed", range(5))
def test_finds_the_scalings_that_made_the_margins(seed):
    links, plan = problem(seed)
    flows, steps = scaled(links, plan)
    np.testing.assert_allclose(flows, plan, rtol=1e-7)
    assert steps[0] == 0
    assert steps.max() < 40


def test_a_block_takes_the_same_steps_to_the_same_bits_in_any_company():
    links, plan = problem(0)
    flows, steps = scaled(links, plan)
    assert len(set(steps)) > 3
    for at in range(len(plan)):
        alone = scaled(links[[at]], plan[[at]])
        assert np.array_equal(alone[0][0], flows[at])
        assert alone[1] == steps[at]


@pytest.mark.parametrize("size", [1e-6, 1, -1, 1e6])
def test_a_first_hessian_that_is_far_off_only_slows_it(size):
    links, plan = problem(1)
    flows, _ = scaled(links, plan, size * np.tile(np.diag([1.0] * 20 + [0]), (len(plan), 1, 1)))
    np.testing.assert_allclose(flows, plan, rtol=1e-7)


@pytest.mark.filterwarnings("error")
def test_margins_that_cannot_be_met_leave_the_other_blocks_alone():
    """A wrong guess at the tiers sets such margins: the first seller's one buyer wants far more than it has."""
    links, plan = problem(2, blocks=2)
    links[1, 0, 1:] = links[1, 1:, 0] = 0
    plan[1, 0], plan[1, 1:, 0] = 1e-9, 1e3
    flows, steps = scaled(links, plan, most_steps=15)
    np.testing.assert_allclose(flows[0], plan[0], rtol=1e-7)
    assert np.isfinite(flows).all()
    assert steps[1] == 15
