import math

import pytest
import xarray as xr
from pytest import approx

import xchoke
from tests.conftest import reference
from tests.saving import WAYS, saved
from tests.worlds import made_up
from xchoke import Geography
from xchoke._util.shipped import shipped_csv

CROSSINGS = [
    ["chokepoint", "side_a", "side_b", "lost_share"],
    ["lombok", "JPN", "SAU", 0.25],
    ["lombok", "Türkiye", "EAS", 0.5],
]
GATES = [["chokepoint", "name", "detour_nm", "lon", "lat"], ["lombok", "Détroit de Lombok", 1500, 115.7, -8.5]]


def share(world, gate, seller, buyer):
    return float(world.lost_share.sel(chokepoint=gate, country=seller, buyer_country=buyer))


def test_lost_shares_are_the_112_published_values():
    regions = reference("economy_regions")
    example = regions.groupby("region").economy.first()
    with pytest.warns(xchoke.DataWarning, match="Gulf"):
        world = made_up(countries=list(dict.fromkeys([*(example.to_dict() | {"ROW": "ROW"}).values()])), sectors=["C"])
    example["ROW"], published = "ROW", reference("published_lost_shares")
    assert len(published) == 112
    for row in published.itertuples():
        sides = example[row.region_a], example[row.region_b]
        for link in (sides, sides[::-1]):
            assert share(world, row.chokepoint, *link) == approx(row.lost_share, abs=5.01e-4)
    assert Geography().regions[regions.economy].tolist() == regions.region.tolist()


def test_every_iso_country_has_a_region_and_two_letter_codes_work():
    economies = shipped_csv("economies.csv").query("economy.str.len() == 3 and economy != 'ROW'")
    assert len(economies) >= 249
    assert economies.region.notna().all()
    long, short = made_up(countries=["NAM", "SAU", "GBR", "GRC"]), made_up(countries=["NA", "sa", "UK", "GR"])
    assert short.country_name.values.tolist() == ["Namibia", "Saudi Arabia", "United Kingdom", "Greece"]
    assert short.region[0] == "SSA"
    assert (short.lost_share.values == long.lost_share.values).all()


def test_domestic_flows_never_transit_and_overrides_hold(shipped):
    assert not shipped.lost_share.values.diagonal(axis1=1, axis2=2).any()
    assert share(shipped, "taiwan_luzon", "TWN", "CHN") == 0.6
    assert share(shipped, "kerch", "UKR", "DEU") == approx(0.15)


def test_an_economy_without_a_region_is_an_error():
    with pytest.raises(xchoke.GeographyError, match="No maritime region for Atlantis"):
        made_up(countries=["SAU", "Atlantis"])
    with pytest.raises(xchoke.GeographyError, match="EAZ"):
        made_up(countries=["SAU", "Atlantis"], geography=Geography().with_regions({"Atlantis": "EAZ"}))
    placed = made_up(countries=["SAU", "Atlantis"], geography=Geography().with_regions({"Atlantis": "EAS"}))
    assert share(placed, "hormuz", "SAU", "Atlantis") == 1


def test_seaborne_sectors_follow_from_codes_or_are_given():
    codes = ["A", "B05_06", "C10-C12", "CPA_C31_32", "D35", "H50", "R_S"]
    assert made_up(sectors=codes).seaborne.values.tolist() == [True] * 4 + [False] * 3
    with pytest.raises(xchoke.GeographyError, match="whether oil, banks travel by sea"):
        made_up(sectors=["oil", "banks"])
    assert made_up(sectors=["oil", "banks"], seaborne=["oil"]).seaborne.values.tolist() == [True, False]


def test_changes_from_python(world):
    default = Geography()
    changed = world.choke.with_geography(
        default.with_detour("panama", math.inf)
        .with_route("DEU", "POL", [])
        .with_chokepoint("Lombok", detour_nm=500)
        .with_crossing("lombok", "PGF", "EAS", distance_nm=4500)
    )
    assert share(changed, "panama", "USA", "CHN") == 1 > share(world, "panama", "USA", "CHN")
    assert share(changed, "danish", "POL", "DEU") == 0 < share(world, "danish", "POL", "DEU")
    assert share(changed, "lombok", "JPN", "ARE") == approx(0.1)
    assert changed.choke.solve("lombok").world_loss > 0
    xr.testing.assert_identical(world.choke.with_geography(default), world)


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("way", WAYS)
def test_changes_from_files_however_saved(world, tmp_path, way):
    files = [saved(rows, tmp_path / f"{at}.csv", way) for at, rows in enumerate((CROSSINGS, GATES))]
    changed = world.choke.with_geography(files)
    assert [share(changed, "lombok", *link) for link in (("SAU", "JPN"), ("CHN", "TUR"), ("USA", "JPN"))] == [
        0.25,
        0.5,
        0,
    ]
    assert changed.chokepoint_name.sel(chokepoint="lombok").item().casefold() == "détroit de lombok"
    assert changed.lon.sel(chokepoint="lombok") == 115.7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n", "no header"),
        ("chokepoint,detour_nm\nsuez,far\n", "line 2: detour_nm must be a number"),
        ("economy,region\nOMN,PGF\nOM,SAS\n", "line 3.*differently on line 2"),
        ("region_a,region_b,chokepoints\nEAS,NWE,suze\n", "line 2.*Did you mean 'suez'"),
        ("chokepoint,side_a,side_b,lost_share\nsuez,EAS,NWE,35\n", "between 0 and 1"),
    ],
)
def test_a_bad_file_names_the_place(tmp_path, text, message):
    (tmp_path / "changes.csv").write_text(text)
    with pytest.raises(xchoke.GeographyError, match=f"changes.csv.*{message}"):
        Geography().with_files(tmp_path / "changes.csv")
