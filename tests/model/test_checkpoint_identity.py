"""A checkpoint notices a change to any one of a table's accounts."""

import pytest

import xchoke


@pytest.mark.parametrize("account", ["flows", "output", "final_demand", "value_added"])
def test_one_changed_account_is_other_work(world, tmp_path, account):
    world.choke.solve("suez", checkpoint=tmp_path)
    edited = world.copy(deep=True)
    edited[account].values.flat[7] += 0.01
    with pytest.raises(xchoke.CheckpointError, match="differs in table"):
        edited.choke.solve("suez", checkpoint=tmp_path)
