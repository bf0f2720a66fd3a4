import numpy as np
import pytest

from xchoke._kernels.scaling import scale


@pytest.mark.parametrize("seed", range(10))
def test_finds_the_scalings_that_made_the_margins(seed):
    random = np.random.default_rng(seed)
    kernel = 10 ** random.uniform(-8, 2, (20, 200))
    plan = random.lognormal(0, 2, (20, 1)) * kernel * random.lognormal(0, 2, 200)
    found = scale(kernel, plan.sum(1), plan.sum(0), np.ones(20))
    assert found.rows[:, None] * kernel * found.columns == pytest.approx(plan, rel=1e-7)
    assert found.steps < 40
