import dask
import pytest

from tests.worlds import by_hand, cut
from xchoke import DataWarning

pytestmark = pytest.mark.filterwarnings("error::xchoke.DataWarning")

# At risk behind the gate: half of the 6 from c0 to c1, and half of the 18 from c0 to c2.
WORLD = by_hand([[1, 6, 18], [2, 1, 3], [4, 5, 1]], [100] * 3, {"gate": cut(3, (0, 1), (0, 2), share=0.5)})


def test_pooling_gives_the_share_of_trade_dropped():
    with pytest.warns(DataWarning, match="dropped: gate 25%"):
        pooled = WORLD.choke.aggregate(country={"pool": ["c0", "c1"]})
    assert float((pooled.lost_share * pooled.flows).sum()) == pytest.approx(9)


def test_a_lazy_world_warns_at_once_and_gives_the_share_when_computed():
    with (
        dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed early")),
        pytest.warns(DataWarning, match="bears on gate"),
    ):
        pooled = WORLD.chunk({"country": 2}).choke.aggregate(country={"pool": ["c0", "c1"]})
    with pytest.warns(DataWarning, match="dropped: gate 25%"):
        pooled = pooled.compute()
    assert float((pooled.lost_share * pooled.flows).sum()) == pytest.approx(9)


def test_members_with_no_gate_between_them_pool_in_silence():
    pooled = WORLD.choke.aggregate(country={"pool": ["c1", "c2"]})
    assert float((pooled.lost_share * pooled.flows).sum()) == pytest.approx(12)
