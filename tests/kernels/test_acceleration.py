import numpy as np
from pytest import approx

from xchoke._kernels.acceleration import Anderson, DomesticInverse


def test_mixing_solves_a_linear_map_in_about_as_many_steps_as_it_has_dimensions():
    """Plain iteration would need two thousand."""
    rates, point, mixer = np.array([0.99, 0.5, -0.3]), np.zeros(3), Anderson()
    for _ in range(6):
        point = mixer.advance(point, rates * point + 1 - point)
    assert point == approx(1 / (1 - rates))


def test_the_domestic_inverse_sums_each_countrys_own_feedback():
    random = np.random.default_rng(0)
    feedback, residual = random.uniform(0, 0.2, (2, 3, 3)), random.uniform(1, 2, (2, 3, 1))
    expected = np.linalg.solve(np.eye(3) - feedback, residual).ravel()
    assert DomesticInverse(feedback)(residual.ravel()) == approx(expected, rel=1e-5)
