"""How a timeline turns dates into shares of a year."""

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from tests import plain_model
from tests.worlds import by_hand, cut


@pytest.mark.parametrize(
    ("times", "days", "years"),
    [
        (pd.date_range("2023-12-01", periods=3, freq="MS"), [31, 31, 29], 31 / 365 + 60 / 366),
        (pd.date_range("2023-12-31", periods=3, freq="ME"), [31, 31, 29], 31 / 365 + 60 / 366),
        (pd.period_range("2023-12", periods=3, freq="M"), [31, 31, 29], 31 / 365 + 60 / 366),
        (pd.date_range("2024-01-01", periods=4, freq="QS"), [91, 91, 92, 92], 1),
    ],
    ids=["month starts", "month ends", "periods", "quarters"],
)
def test_a_day_of_a_leap_year_is_one_of_366(times, days, years):
    lost = cut(2, (0, 1), share=0.5)
    world = by_hand([[1, 2], [2, 1]], 10, {"gate": lost})
    result = world.choke.timeline({"gate": xr.DataArray([0.9] * len(times), {"time": times})})
    assert result.days.values.tolist() == days
    assert float(result.total_world_loss) == approx(years * plain_model.solve(world, lost)["world_loss"])
