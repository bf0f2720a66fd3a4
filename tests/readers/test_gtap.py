"""Reading HAR files on every NumPy. The donor's arithmetic is tested with the split."""

import numpy as np
import pytest

import xchoke
from tests.world.test_reshaping import write_har


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_reads_on_a_numpy_without_chararray_and_leaves_numpy_alone(tmp_path, monkeypatch):
    monkeypatch.delattr(np, "__getattr__")  # before NumPy 2.5, this hook serves the name
    monkeypatch.delitem(vars(np), "chararray", raising=False)
    _, _, domestic, imported = write_har(tmp_path / "gsddat.har", "v7")
    donor = xchoke.read_gtap(tmp_path / "gsddat.har")
    assert {"JPN", "DEU"} < set(donor.country.values)
    assert float(donor.flows.sum()) == pytest.approx((domestic + imported).sum(dtype=float))
    assert not hasattr(np, "chararray")
