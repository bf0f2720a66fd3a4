"""Between the two forms, and everything that reads or reshapes a world in the compact one."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from pytest import approx

import xchoke
from tests.worlds import COUNTRIES, FLOW, by_hand, cut, made_up, with_one_mix
from xchoke import cli
from xchoke._world.caveats import caveats

FACTORS = ["origin_share", "import_use", "domestic_use"]
pytestmark = pytest.mark.filterwarnings("ignore:Pooling makes")


@pytest.fixture
def compact(world):
    return world.choke.compact()


def assert_same_world(found, expected):
    assert "flows" not in found
    xr.testing.assert_allclose(*(each.drop_vars("moved_share", errors="ignore") for each in (found, expected)))


def test_a_table_worked_by_hand():
    """c2's industries buy 6 from c0 and 2 from c1. With one mix, 1.5 moves within each industry's purchases."""
    flows = np.zeros((3, 2, 3, 2))
    flows[0, 0, 2, 0], flows[1, 0, 2, 1], flows[2, 0, 2] = 6, 2, (5, 7)
    compact = by_hand(flows, np.full(2, 50), {"gate": cut(3)}).choke.compact()
    bought = compact.sel(sector="s0", buyer_country="c2")
    assert [bought[name].values.tolist() for name in FACTORS] == [[0.75, 0.25, 0], [6, 2], [5, 7]]
    assert compact.moved_share == 3 / 8
    assert compact.choke.expand().flows.values[:, 0, 2].tolist() == [[4.5, 1.5], [1.5, 0.5], [5, 7]]
    assert "Compacting moved 37.5% of its international trade" in repr(compact.choke.check())


def test_the_expansion_is_lazy_labelled_and_a_world(world, compact):
    expanded = compact.choke.expand()
    assert isinstance(expanded.flows.data, da.Array)
    assert expanded.flows.values == approx(with_one_mix(world.flows.values))
    restored = expanded.assign(flows=expanded.flows.copy(data=world.flows.values))
    xr.testing.assert_identical(restored.assign_attrs(source=world.source), world)
    assert_same_world(again := expanded.choke.compact().compute(), compact)
    assert again.moved_share == approx(0, abs=1e-15)
    assert (compact.import_use.units, compact.origin_share.units) == ("million USD", "1")


def test_each_method_leaves_its_own_form_alone(world, compact):
    xr.testing.assert_identical(compact.choke.compact(), compact)
    xr.testing.assert_identical(world.choke.expand(), world)
    assert world.choke.expand().flows.chunks


@pytest.mark.parametrize("chunks", [{}, {"country": 5, "buyer_sector": 2}, {"sector": 1}])
def test_a_lazy_world_stays_lazy(world, compact, chunks):
    lazy = world.transpose(*FLOW[::-1], ...).chunk(chunks).choke.compact()
    assert all(isinstance(lazy[name].data, da.Array) for name in (*FACTORS, "moved_share"))
    xr.testing.assert_allclose(lazy, compact, check_dim_order=False)


def test_years_are_compacted_each_by_itself(tmp_path):
    years = {2018: made_up(1), 2019: made_up(2)}
    for year, world in years.items():
        world.to_netcdf(tmp_path / f"{year}.nc")
    paths = {year: tmp_path / f"{year}.nc" for year in years}
    for stacked in (xchoke.open_table(paths, compact=True), xchoke.open_table(paths).choke.compact()):
        own = years[2019].choke.compact()
        xr.testing.assert_allclose(stacked.sel(year=2019)[[*FACTORS, "moved_share"]], own[[*FACTORS, "moved_share"]])
        xr.testing.assert_allclose(stacked.choke.solve("suez").loss.sel(year=2019), own.choke.solve("suez").loss)
        assert stacked.choke.expand().flows.dims == ("year", *FLOW)
    own.to_netcdf(paths[2019])
    with pytest.raises(xchoke.TableError, match="only one is compact"):
        xchoke.open_table(paths)


def test_a_slice_is_the_slice_of_the_expansion(compact):
    countries, sectors = ["JPN", "SAU", "DEU", "CHN"], ["C19", "B06", "G"]
    part = {"country": countries, "buyer_country": countries[::-1], "sector": sectors, "buyer_sector": sectors}
    expected = compact.choke.expand().sel(part).load()
    xr.testing.assert_allclose(compact.sel(part).choke.solve("hormuz"), expected.choke.solve("hormuz"), atol=1e-8)
    xr.testing.assert_allclose(compact.sel(part).choke.expand().flows, expected.flows.sel(buyer_country=countries))
    with pytest.raises(xchoke.TableError, match="one side only"):
        compact.sel(country=countries).choke.solve("hormuz")


def test_it_saves_and_opens_whole_or_lazily(compact, tmp_path):
    compact.to_netcdf(path := tmp_path / "world.nc")
    xr.testing.assert_identical(xchoke.open_table(path), compact)
    with xr.open_dataset(path, chunks={}) as lazy:
        result = lazy.choke.solve("hormuz")
        assert result.loss.chunks
        xr.testing.assert_identical(result.compute(), compact.choke.solve("hormuz"))


@pytest.mark.parametrize("geography", [None, xchoke.SeaRoutes()])
def test_pooling_gives_the_compact_form_of_the_pooled_expansion(geography):
    compact = made_up(geography=geography).choke.compact()
    pools = {"country": {"East": ["JPN", "KOR", "CHN"]}, "sector": {"Fuels": ["B06", "C19"]}}
    expected = compact.choke.expand().load().choke.aggregate(**pools).choke.compact()
    assert_same_world(compact.choke.aggregate(**pools), expected)
    assert_same_world(compact.chunk().choke.aggregate(**pools), expected)


def test_a_split_takes_either_form_on_either_side(compact):
    pooled, into = compact.choke.aggregate(country={"ROW": ["POL", "UKR", "BRA"]}), ["POL", "UKR", "BRA"]
    expected = pooled.choke.expand().load().choke.split(compact.choke.expand().load(), into=into)
    assert_same_world(pooled.choke.split(compact, into=into), expected.choke.compact())
    xr.testing.assert_allclose(pooled.choke.expand().choke.split(compact, into=into), expected)


@pytest.mark.filterwarnings("ignore:The estimate of", "ignore:Gulf states")
@pytest.mark.parametrize("countries", [COUNTRIES, (*COUNTRIES, "ROW")])
def test_added_economies_are_those_added_to_the_expansion(countries):
    compact = made_up(countries=countries).choke.compact()
    figures = {
        "KEN": {"value_added": 300, "exports": 60, "imports": 80},
        "QAT": {"value_added": 200, "exports": 90, "imports": 40},
    }
    expected = compact.choke.expand().load().choke.add_economies(figures, "TUR")
    assert_same_world(compact.choke.add_economies(figures, "TUR"), expected.choke.compact())


def test_the_check_finds_what_it_finds_in_the_expansion(compact):
    compact.import_use.loc["B06", "JPN", "C19"] = -5
    compact.domestic_use.loc["G", "DEU", "G"] = 1e5
    found, expected = (each.choke.check().findings for each in (compact, compact.choke.expand()))
    assert {"negative flows", "inputs above output", "row imbalance"} <= set(found.finding)
    assert found.drop(columns="amount").equals(expected.drop(columns="amount"))
    assert found.amount.values == approx(expected.amount.values)


def test_routes_read_as_on_the_expansion(routed):
    compact = routed.choke.compact()
    forms = compact, compact.choke.expand().load()
    found, expected = (each.choke.route("SAU", "JPN", "malacca") for each in forms)
    assert found.share.values == approx(expected.share.values)
    assert compact.choke.with_geography(xchoke.Geography()).import_use.equals(compact.import_use)


@pytest.mark.parametrize(
    ("name", "place", "value", "message"),
    [
        (
            "origin_share",
            ("SAU", "B06", "JPN"),
            -0.1,
            "origin_share is -0.1 at country SAU, sector B06, buyer_country JPN",
        ),
        (
            "import_use",
            ("B06", "JPN", "C19"),
            np.nan,
            "import_use is nan at sector B06, buyer_country JPN, buyer_sector C19",
        ),
        ("domestic_use", ("G", "DEU", "G"), np.inf, "domestic_use is inf at sector G, buyer_country DEU"),
        ("origin_share", ("JPN", "B06", "JPN"), 0.2, "JPN importing B06 from itself"),
        ("domestic_use", ("G", "DEU", "G"), 1e6, "cannot be produced. DEU_G"),
    ],
)
def test_bad_numbers_are_named(compact, name, place, value, message):
    compact[name].loc[place] = value
    with pytest.raises(xchoke.TableError, match=message):
        compact.choke.solve("hormuz")


@pytest.mark.parametrize("value", [-0.01, np.nan])
def test_compacting_hides_no_bad_flow(world, value):
    world.flows.loc["SAU", "B06", "JPN", "C19"] = value
    with pytest.raises(xchoke.TableError, match=f"from SAU_B06 to JPN_C19 is {value}"):
        world.choke.compact()


def test_half_a_form_or_both_forms_are_refused(world, compact):
    with pytest.raises(xchoke.TableError, match="no 'import_use'"):
        compact.drop_vars("import_use").choke.solve("hormuz")
    with pytest.raises(xchoke.TableError, match="both 'flows' and their compact form"):
        compact.assign(flows=world.flows).choke.solve("hormuz")
    with_its_own_variable = world.assign(import_use=world.output)
    xr.testing.assert_identical(with_its_own_variable.choke.solve("hormuz"), world.choke.solve("hormuz"))


def test_the_command_line_compacts_and_briefs(routed, tmp_path, capsys):
    routed.to_netcdf(tmp_path / "world.nc")
    flags = ["--table", str(tmp_path / "world.nc"), "--compact", "--out", str(tmp_path)]
    assert cli.main(["run", "hormuz", *flags]) == 0
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "hormuz.nc"), routed.choke.compact().choke.solve("hormuz"))
    assert cli.main(["impact", "hormuz", "--for", "3w", "--country", "Japan", *flags]) == 0
    assert "Japan" in next(tmp_path.glob("*.html")).read_text()
    capsys.readouterr()
    assert cli.main(["check", *flags[:3]]) == 0
    assert "Compacting moved" in capsys.readouterr().out


def test_what_is_made_from_a_compacted_table_says_so(world):
    compact = world.choke.compact()
    for each in (compact, compact.choke.expand(), compact.choke.expand().choke.compact()):
        assert each.choke.solve("hormuz").source == f"{world.source}, compacted"
    assert [any("one mix of origins" in line for line in caveats(each)) for each in (world, compact)] == [False, True]
