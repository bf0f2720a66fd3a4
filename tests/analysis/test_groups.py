import numpy as np
import pytest
import xarray as xr
from pytest import approx

import xchoke
from tests.worlds import EU27


def test_the_eu_under_gibraltar(shipped):
    result = shipped.choke.solve("gibraltar")
    union = result.choke.groups("EU27").squeeze()
    assert float(union.loss) == approx(0.0201, abs=5e-5)
    assert float(union.gdp_loss) == approx(float(result.gdp_loss.sel(country=EU27).sum()))
    assert float(union.channel_loss.sum()) == approx(float(union.loss))
    assert float((union.sector_loss * union.sector_gdp).sum()) == approx(float(union.gdp_loss))
    with pytest.warns(xchoke.DataWarning, match="GCC is summed without Bahrain, Kuwait, Oman, Qatar"):
        usual = result.choke.groups("GCC")
    assert usual.missing.item() == "Bahrain; Kuwait; Oman; Qatar"


@pytest.mark.filterwarnings("ignore::xchoke.DataWarning")
def test_the_usual_groups_have_their_known_sizes(world2022):
    summed = world2022.chunk().choke.solve("hormuz").choke.groups()
    sizes = [
        len("; ".join(filter(None, pair)).split("; "))
        for pair in zip(summed.group_members.values, summed.missing.values, strict=True)
    ]
    assert dict(zip(summed.group.values, sizes, strict=True)) == {
        "EU27": 27, "Euro area": 21, "G7": 7, "G20": 19, "OECD": 38, "ASEAN": 11, "GCC": 6
    }  # fmt: skip
    assert summed.group[summed.estimated].values.tolist() == ["GCC"]


def test_ones_own_group_over_time_and_of_one_variable(world):
    result = world.choke.impact("hormuz", "3w", tau=[0.2, 0.4])
    own, parts = result.choke.groups({"Asia": ["Japan", "KOR"]}).squeeze("group"), result.sel(country=["JPN", "KOR"])
    assert own.total_loss.values == approx((parts.total_gdp_loss.sum("country") / parts.gdp.sum()).values)
    xr.testing.assert_equal(result.loss.choke.groups({"Asia": ["JPN", "KOR"]}).squeeze("group"), own.loss)
    everyone = result.choke.groups({"all": world.country.values})
    np.testing.assert_allclose(everyone.loss.squeeze("group"), result.world_loss)


def test_a_pool_counts_only_if_all_of_it_belongs(world):
    with pytest.warns(xchoke.DataWarning):
        pooled = world.choke.aggregate(country={"Gulf": ["SAU", "ARE"], "Mixed": ["POL", "UKR"]})
    with pytest.warns(xchoke.DataWarning):
        summed = pooled.choke.solve("hormuz").choke.groups(["GCC", "EU27"])
    assert summed.group_members.values.tolist() == ["Gulf", "Germany"]
    assert summed.missing[0] == "Bahrain; Kuwait; Oman; Qatar"


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ("EU72", "Did you mean 'EU27'"),
        ({"x": ["Japn"]}, "Japan"),
        ({"x": ["Peru"]}, "no member"),
        (["G7", "G7"], "twice"),
    ],
)
def test_mistakes(world, groups, message):
    with pytest.raises(xchoke.ParameterError, match=message):
        world.choke.solve("hormuz").choke.groups(groups)
