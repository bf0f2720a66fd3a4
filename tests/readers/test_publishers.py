"""Each publisher's layout, with made-up numbers. The expected losses come from an independent solver."""

import gzip
import shutil
import warnings
import zipfile

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import xchoke
from tests.conftest import CASES
from tests.readers.layouts import assert_same_table, gloria
from tests.saving import WAYS, saved
from tests.worlds import made_up
from xchoke._readers.parsing import row_sums

pytestmark = pytest.mark.filterwarnings("error::xchoke.DataWarning", "ignore:Gulf states")

EXPECTED = {
    "wiot11_row_sep12.xlsx": (2011, 76158, {"suez": 0.00653050374}),
    "wiod2013_rev3_matrix.csv": (2013, 76158, {"suez": 0.00653050374}),
    "ADB-MRIO-2022_June2023.xlsx": (2022, 116917, {"hormuz": 0.0591886328, "suez": 0.010499993}),
    "IOT_2019_ixi.zip": (
        2019,
        22696,
        {"hormuz": 0.0455699196, "suez": 0.0162150339, "panama": 0.0144950161, "malacca": 0.00566643608},
    ),
    "Eora26_2015_bp.zip": (2015, 68003, {"hormuz": 0.0586935405, "suez": 0.00421782232}),
    "flatfile_eu-ic-io_ind-by-ind_25ed_2023.csv": (2023, 4110, {"hormuz": 0.0758488999}),
    "ICIO2016_2011.csv": (2011, 6027, {"hormuz": 0.0743699983}),
    "wiod2016_no_final_demand.csv": (2016, 193034, {"suez": 0.00599080842}),
    "WIOT2014_October16_ROW.csv": (2014, 193034, {"suez": 0.00599080842}),
}
GLORIA = {
    "countries": ("QAT", "JPN", "DEU", "XAF", "SDS"),
    "sectors": ("Growing wheat", "Growing rice", "Petroleum extraction", "Refined petroleum products", "Education"),
}


def assert_expected(world, name):
    _, gdp, losses = EXPECTED[name]
    assert float(world.value_added.sum()) == approx(gdp)
    assert world.choke.scenarios(list(losses)).world_loss.values == approx(list(losses.values()), abs=1e-8)


@pytest.mark.parametrize("name", EXPECTED)
def test_it_opens_in_one_line_and_quietly(name):
    world = xchoke.open_table(CASES / name)
    assert_expected(world, name)
    assert world.year == EXPECTED[name][0]


@pytest.mark.parametrize("name", EXPECTED)
def test_ports_and_typical_stocks_follow_and_survive_a_file(name, tmp_path):
    xchoke.open_table(CASES / name, geography=xchoke.SeaRoutes()).to_netcdf(tmp_path / "world.nc")
    world = xchoke.open_table(tmp_path / "world.nc")
    held, bare = (float(world.choke.impact("malacca", "2w", stocks=each).total_world_loss) for each in ("typical", 0))
    assert 0 < held < bare


@pytest.mark.parametrize("name", ["IOT_2019_ixi.zip", "Eora26_2015_bp.zip"])
def test_unpacked_as_a_folder_or_by_its_file_of_flows(name, tmp_path):
    zipfile.ZipFile(CASES / name).extractall(tmp_path)
    for path in (tmp_path, *tmp_path.rglob("Z.txt"), *tmp_path.rglob("Eora*_T.txt")):
        assert_expected(xchoke.open_table(path), name)


@pytest.mark.parametrize("pack", ["zip", "gzip"])
@pytest.mark.parametrize("name", ["flatfile_eu-ic-io_ind-by-ind_25ed_2023.csv", "wiot11_row_sep12.xlsx"])
def test_packed(name, pack, tmp_path):
    if pack == "zip":
        with zipfile.ZipFile(tmp_path / "packed", "w") as archive:
            archive.write(CASES / name, name)
    else:
        (tmp_path / "packed").write_bytes(gzip.compress((CASES / name).read_bytes()))
    assert_expected(xchoke.open_table(tmp_path / "packed"), name)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ["flatfile_eu-ic-io_ind-by-ind_25ed_2023.csv", "WIOT2014_October16_ROW.csv"])
def test_flat_files_however_saved(name, way, tmp_path):
    frame = pd.read_csv(CASES / name)
    frame = frame.astype({column: float for column in frame.select_dtypes("number") if column not in ("RNr", "Year")})
    rows = [list(frame.columns), *frame.astype(object).to_numpy().tolist()]
    found, clean = (xchoke.open_table(path) for path in (saved(rows, tmp_path / "table.csv", way), CASES / name))
    assert_same_table(found, clean)


@pytest.mark.parametrize("without_output", [False, True])
def test_exiobase_with_only_coefficients(tmp_path, without_output):
    zipfile.ZipFile(CASES / "IOT_2019_ixi.zip").extractall(tmp_path)
    folder = tmp_path / "IOT_2019_ixi"
    flows = pd.read_csv(folder / "Z.txt", sep="\t", header=[0, 1], index_col=[0, 1])
    (flows / pd.read_csv(folder / "x.txt", sep="\t")["indout"].to_numpy()).to_csv(folder / "A.txt", sep="\t")
    for name in ("Z.txt", *["x.txt"] * without_output):
        (folder / name).unlink()
    assert_expected(xchoke.open_table(folder), "IOT_2019_ixi.zip")


def test_wiod_for_stata_and_r(tmp_path):
    rdata = pytest.importorskip("rdata")
    frame = pd.read_csv(CASES / (name := "WIOT2014_October16_ROW.csv")).astype({"IndustryCode": object})
    frame.rename(columns=lambda c: f"v{c}" if c[-1].isdigit() else c).to_stata(tmp_path / "w.dta", write_index=False)
    rdata.write_rda(tmp_path / "w.RData", {"wiot": frame.astype(dict.fromkeys(frame.columns[:3], object))})
    for file in ("w.dta", "w.RData"):
        assert_expected(world := xchoke.open_table(tmp_path / file), name)
        assert world.year == 2014


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("parser", "name"),
    [
        ("parse_wiod", "wiot11_row_sep12.xlsx"),
        ("parse_exiobase3", "IOT_2019_ixi.zip"),
        ("parse_eora26", "Eora26_2015_bp.zip"),
    ],
)
def test_pymrio_reads_the_same(parser, name):
    system = getattr(pytest.importorskip("pymrio"), parser)(CASES / name)
    assert_expected(theirs := xchoke.from_pymrio(system), name)
    ours = xchoke.open_table(CASES / name)
    assert_same_table(theirs, ours)


def test_mario_frames():
    flows = pd.read_csv(CASES / "mario_three_level_Z.csv", header=[0, 1, 2], index_col=[0, 1, 2])
    world = xchoke.from_frames(flows, output=pd.read_csv(CASES / "mario_three_level_X.csv", index_col=[0, 1, 2]))
    assert float(world.value_added.sum()) == 1742
    assert float(world.choke.solve("hormuz").world_loss) == approx(0.0924905275)


def test_gloria_as_a_folder_or_a_zip(tmp_path):
    tables = gloria(world := made_up(**GLORIA), tmp_path)
    assert world.seaborne.values.tolist() == [True] * 4 + [False]
    assert world.country_name.values.tolist()[3:] == ["Rest of Africa", "South Sudan"]
    for path in (tmp_path, tables):
        assert_same_table(found := xchoke.open_table(path), world)
    assert (found.year, found.flows.units) == (2022, "thousand USD")
    packed = shutil.make_archive(tables, "zip", tables)
    assert_same_table(xchoke.open_table(packed), world)


@pytest.mark.filterwarnings("ignore")
def test_pymrio_reads_gloria_the_same(tmp_path):
    pymrio = pytest.importorskip("pymrio")
    gloria(made_up(**GLORIA), tmp_path)
    (satellites := tmp_path / "GLORIA_SatelliteAccounts_059_2022").mkdir()
    for kind, width in (("TQ", 50), ("YQ", 10)):
        name = f"20240111_120secMother_AllCountries_002_{kind}-Results_2022_059_Markup001(full).csv"
        np.savetxt(satellites / name, np.ones((1, width)), delimiter=",")
    assert_same_table(xchoke.from_pymrio(pymrio.parse_gloria(tmp_path, 2022).calc_all()), xchoke.open_table(tmp_path))


@pytest.mark.parametrize("geography", [None, xchoke.SeaRoutes()])
def test_pooling_gloria_while_reading_is_pooling_afterwards(tmp_path, geography):
    gloria(world := made_up(**GLORIA, geography=geography), tmp_path)
    pools = {"XAF": ["XAF", "SDS"]}
    warnings.filterwarnings("ignore", "Pooling makes")
    found = xchoke.open_table(tmp_path, geography=geography, pool_countries=pools, pool_sectors="isic")
    assert found.sector.values.tolist() == ["A01", "B06", "C19", "P"]
    assert_same_table(found, expected := world.choke.aggregate(country=pools, sector="isic"))
    assert found.choke.solve("hormuz").loss.values == approx(expected.choke.solve("hormuz").loss.values)


@pytest.mark.filterwarnings("ignore:Pooling makes")
@pytest.mark.parametrize("pools", [{}, {"pool_countries": {"XAF": ["XAF", "SDS"]}, "pool_sectors": "isic"}])
def test_compacting_gloria_while_reading_is_compacting_afterwards(tmp_path, pools):
    gloria(made_up(**GLORIA), tmp_path)
    found, expected = xchoke.open_table(tmp_path, compact=True, **pools), xchoke.open_table(tmp_path, **pools)
    xr.testing.assert_allclose(found, expected.choke.compact(), rtol=1e-6)
    assert (found.attrs, found.import_use.units) == (expected.choke.compact().attrs, "thousand USD")


def test_gloria_is_mended_alike_in_either_form(tmp_path):
    world = made_up(**GLORIA)
    world.flows[0, 0, 1, 1] = -1e-4
    world.flows[4, 0], world.flows[:, :, 4, 0], world.final_demand[4, 0], world.value_added[4, 0] = 0, 0, 0, 0
    world.flows[4, 0, 4, 0] = world.output[4, 0] = 1e-6
    gloria(world, tmp_path)
    read, said = [], []
    for compact in (True, False):
        with pytest.warns(xchoke.DataWarning) as caught:
            read.append(xchoke.open_table(tmp_path, compact=compact))
        said.append([str(each.message) for each in caught])
    assert said[0] == said[1]
    assert "1 small negative flows" in said[0][0]
    assert "taken as idle" in said[0][1]
    xr.testing.assert_allclose(read[0], read[1].choke.compact(), rtol=1e-6)


def test_a_gloria_too_large_to_hold_opens_compact_and_estimates_what_that_moves(tmp_path, monkeypatch):
    gloria(world := made_up(**GLORIA), tmp_path)
    monkeypatch.setattr(row_sums, "_SAMPLE", 15)
    with dask.config.set({"xchoke.memory-limit": "4kB"}):
        with pytest.raises(xchoke.TooLargeError, match="compact=True"):
            xchoke.open_table(tmp_path)
        found = xchoke.open_table(tmp_path, compact=True)
    assert "moved_share" not in found
    xr.testing.assert_allclose(found.import_use.variable, world.choke.compact().import_use.variable)
    assert "moved an estimated" in repr(found.choke.check())


def test_a_sample_of_buyers_tells_what_compacting_moves(shipped):
    margins = [shipped[name].values.ravel().copy() for name in ("output", "final_demand", "value_added")]
    sums = row_sums.CompactSums((shipped.country.values.tolist(), shipped.sector.values.tolist()), margins[2])
    for seller, sales in enumerate(shipped.flows.values.reshape(-1, *shipped.output.shape)):
        sums.add(seller, sales)
    estimate = sums.accounts("shipped", "million USD", margins).estimated_moved_share
    assert float(estimate) == approx(float(shipped.choke.compact().moved_share), rel=0.05)


def test_any_other_table_is_compacted_once_it_is_read():
    path = CASES / "flatfile_eu-ic-io_ind-by-ind_25ed_2023.csv"
    xr.testing.assert_identical(xchoke.open_table(path, compact=True), xchoke.open_table(path).choke.compact())


def test_gloria_without_its_labels_or_its_last_rows(tmp_path):
    flows = next(gloria(made_up(**GLORIA), tmp_path).glob("*_T-*"))
    flows.write_text("".join(flows.read_text().splitlines(keepends=True)[:-3]))
    with pytest.raises(xchoke.TableError, match="47 rows, not 50"):
        xchoke.open_table(tmp_path)
    (tmp_path / "GLORIA_ReadMe_059.xlsx").unlink()
    with pytest.raises(xchoke.TableError, match=r"looks like GLORIA.*ReadMe"):
        xchoke.open_table(tmp_path)


def test_one_line_of_a_flat_file_in_another_case(tmp_path):
    text = (CASES / (name := "flatfile_eu-ic-io_ind-by-ind_25ed_2023.csv")).read_text()
    (tmp_path / name).write_text(text.replace(",DE,A01,DE,A01,", ", de ,a01,DE,A01,"))
    assert_same_table(xchoke.open_table(tmp_path / name), xchoke.open_table(CASES / name))
