"""The greatest fixed point of h = G(kappa(h)).

Plain iteration from h = 1 falls to it, and every iterate bounds it from above. Acceleration keeps to
it because it works on log h: a fixed point found there is positive wherever the bound is, and the model
has only one such point, the greatest. If there is none, some producers collapse, and plain iteration resumes.
On the edge of collapse that crawls, so Newton steps join in. The map is concave, so they too fall from above.
For the same reason any positive point that the map lowers is a bound, which lets a collapse be proved early.
"""

from dataclasses import dataclass

import numpy as np

from xchoke._kernels.production.acceleration import TOLERANCE, Anderson
from xchoke._kernels.production.steering import BORROWED_UNTIL, Steering, downstream
from xchoke._kernels.production.technology import Technology
from xchoke._kernels.table.orders import Iteration, Orders
from xchoke._kernels.table.threads import Threads

_MAX_PASSES = 5000
# Acceleration is given up after this many passes without halving its best residual.
_PATIENCE = 10
# A well-steered pass leaves less than this share of the residual.
_SLOW = 0.03
# A producer whose log share still falls by this much, when all shares have settled, may be collapsing.
_FALLING = 1e-4
# A proof of collapse that fails is not tried again for this many passes.
_RETRY = 10
# From this pass on, every tenth is a Newton step, which cuts a share at most a thousandfold.
_CRAWLING = 300
# However slowly it falls, a producer whose log share is below this has collapsed.
_VANISHED = -200.0
# A dense table's answer differs from its compact form's by more than is left after a step this small.
_NEAR_ENOUGH, _ROUGH_PASSES = 0.005, 5


@dataclass(frozen=True)
class Fulfillment:
    shares: np.ndarray
    distortion: np.ndarray
    converged: bool
    history: list[float]  # the residual after each pass
    received: np.ndarray | None = None  # the deliveries of the last pass, within the tolerance of those at `shares`
    steering: Steering | None = None  # the last that it used


@dataclass(frozen=True)
class _Pass:
    """One evaluation of the map at `point`, in logarithms."""

    point: np.ndarray
    received: np.ndarray
    distortion: np.ndarray
    image: np.ndarray

    @property
    def step(self) -> np.ndarray:
        return np.where(np.isneginf(self.point) & (self.image < _VANISHED), 0.0, self.image - self.point)


def _evaluated(technology: Technology, point: np.ndarray) -> Iteration[_Pass]:
    received = yield np.exp(point)
    distortion = technology.log_distortion(received)
    return _Pass(point, received, distortion, technology.log_productivity(distortion))


def roughly(nodes: int, technology: Technology, steering: Steering) -> Iteration[np.ndarray | None]:
    """Shares from a few passes, to start `fulfil` on like orders, or None if some producer is cut off."""
    point, mixer = np.zeros(nodes), Anderson()
    for _ in range(_ROUGH_PASSES):
        step = (yield from _evaluated(technology, point)).step
        if not np.isfinite(step).all():
            return None
        point = np.minimum(mixer.advance(point, steering(step)), 0)
        if np.abs(step).max() < _NEAR_ENOUGH:
            break
    return np.exp(point)


def fulfil(
    orders: Orders, technology: Technology, start: np.ndarray | None = None, borrowed: Steering | None = None
) -> Iteration[Fulfillment]:
    """Each pass asked for is `orders.deliveries`. A positive `start` near the answer saves some."""
    history: list[float] = []
    steering = borrowed

    def evaluate(point: np.ndarray) -> Iteration[_Pass]:
        done = yield from _evaluated(technology, point)
        history.append(float(np.abs(done.step).max()))
        return done

    def accelerate(last: _Pass, bound: np.ndarray) -> Iteration[_Pass]:
        nonlocal steering
        alive, mixer, first = np.isfinite(bound), Anderson(), len(history)
        linearised_at, best, waited, strained = np.inf, np.inf, 0, alive
        while TOLERANCE < history[-1] < np.inf and waited < _PATIENCE:
            # The slopes are taken again until they come from near the answer, and when producers pass the kink
            # at which `published` begins to count their shortfall.
            left = history[-1] / history[-2] if len(history) > first else 0.0
            kinked = left > _SLOW and history[-1] < 0.3 * linearised_at and ((last.distortion < 0) != strained).any()
            stale = kinked or (linearised_at > 0.05 and history[-1] < 0.1 * linearised_at)
            if steering is None or (left > BORROWED_UNTIL if steering is borrowed else stale):
                linearised_at, strained = history[-1], last.distortion < 0
                slope = technology.sensitivity(last.received, last.distortion)
                steering, mixer = downstream(orders, np.exp(last.point), slope), Anderson()
            guess = mixer.advance(np.where(alive, last.point, 0.0), steering(last.step))
            last = yield from evaluate(np.minimum(guess, bound))
            best, waited = (history[-1], 0) if history[-1] < 0.5 * best else (best, waited + 1)
        return last

    def collapsing(last: _Pass) -> Iteration[np.ndarray]:
        """The falling producers that would still fall if they had all but vanished. The others have a floor.

        To zero one that has a floor is to hand that zero round a ring of suppliers for ever.
        """
        suspects = np.isfinite(last.image) & (last.step < -_FALLING)
        while suspects.any():
            probe = yield from evaluate(last.image + _VANISHED * suspects)
            if not (held_up := suspects & ~(probe.step < 0)).any():
                break
            suspects &= ~held_up
        return suspects

    def result(last: _Pass) -> Fulfillment:
        converged = history[-1] <= TOLERANCE
        return Fulfillment(np.exp(last.image), np.exp(last.distortion), converged, history, last.received, steering)

    whole = np.zeros(orders.nodes)
    if start is not None and start.min() > 0:
        last = yield from accelerate((yield from evaluate(np.log(start))), whole)
        if history[-1] <= TOLERANCE:
            return result(last)
        steering = None
    last = yield from evaluate(whole)
    while np.isinf(history[-1]):  # a producer has lost an input entirely; let that spread first
        last = yield from evaluate(last.image)
    accelerated = yield from accelerate(last, last.image)
    if history[-1] <= TOLERANCE:
        last = accelerated
    next_proof = 0
    while not history[-1] <= TOLERANCE and len(history) < _MAX_PASSES:
        point = last.image.copy()
        if len(history) >= _CRAWLING and len(history) % 10 == 0 and np.isfinite(history[-1]):
            point = np.where(np.isfinite(point), _newton(orders, technology, last), point)
        elif len(history) >= next_proof and np.abs(np.exp(last.image) - np.exp(last.point)).max() <= TOLERANCE:
            point[(yield from collapsing(last))] = -np.inf
            next_proof = len(history) + _RETRY
        point[point < _VANISHED] = -np.inf
        last = yield from evaluate(point)
    return result(last)


def _newton(orders: Orders, technology: Technology, at: _Pass) -> np.ndarray:
    """The next point, from the map made linear in h. The unknowns are each share's relative fall."""
    from scipy.sparse.linalg import LinearOperator, gmres

    shares, slope = np.exp(at.point), technology.sensitivity(at.received, at.distortion) * np.exp(at.step)

    def net_fall(fall: np.ndarray) -> np.ndarray:
        return fall - (slope * orders.deliveries((shares * fall)[None], Threads())[0]).sum(0)

    operator = LinearOperator((orders.nodes,) * 2, net_fall, dtype=float)
    fall, unfinished = gmres(operator, -np.expm1(at.step), rtol=1e-6, restart=60, maxiter=2)
    return at.image if unfinished else np.minimum(at.point + np.log1p(-np.clip(fall, -1, 0.999)), 0)
