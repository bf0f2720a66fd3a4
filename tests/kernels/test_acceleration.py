import numpy as np
from pytest import approx

from xchoke._kernels.production.acceleration import Anderson
from xchoke._kernels.production.steering import Steering


def test_mixing_solves_a_linear_map_in_about_as_many_steps_as_it_has_dimensions():
    """Plain iteration would need two thousand."""
    rates, point, mixer = np.array([0.99, 0.5, -0.3]), np.zeros(3), Anderson()
    for _ in range(6):
        point = mixer.advance(point, rates * point + 1 - point)
    assert point == approx(1 / (1 - rates))


def test_steering_sums_each_countrys_own_feedback():
    random = np.random.default_rng(0)
    feedback, residual = random.uniform(0, 0.2, (2, 3, 3)), random.uniform(1, 2, (2, 3, 1))
    expected = np.linalg.solve(np.eye(3) - feedback, residual).ravel()
    assert Steering(feedback, np.zeros_like, 1)(residual.ravel()) == approx(expected, rel=1e-5)


def test_on_the_shipped_table_steering_leaves_few_passes_and_steps(shipped):
    """Plain iteration takes about 36 passes for fulfilment alone."""
    report = shipped.choke.diagnostics("suez")
    assert report.fulfillment_passes + report.activity_passes <= 13
    assert report.block_steps.max() <= 10
