"""PortWatch as its web service gives it: JSON, pages, and only some columns."""

import json

import pandas as pd
import pytest

import xchoke
from tests.conftest import CASES, third_party

pytestmark = pytest.mark.filterwarnings("error::xchoke.DataWarning")

PAGE = json.loads((CASES / "portwatch_arcgis.json").read_text())
RECORDS = [feature["attributes"] for feature in PAGE["features"]]


def march(path, gate="hormuz"):
    return xchoke.read_portwatch(path, gate, baseline="2026-01").sel(time="2026-03-01").values


def page(records, more=False):
    return json.dumps({"exceededTransferLimit": more, "features": [{"attributes": each} for each in records]})


@pytest.mark.parametrize("name", ["portwatch_arcgis.json", "portwatch_portid_only.csv"])
def test_json_and_ids(name):
    assert march(CASES / name) == pytest.approx([0.9, 0.9])


def test_geojson_with_dates_in_milliseconds(tmp_path):
    features = [{"properties": each | {"date": pd.Timestamp(each["date"]).value // 10**6}} for each in RECORDS]
    (path := tmp_path / "ships.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert march(path) == pytest.approx([0.9, 0.9])


def test_pages_in_several_files_or_one_and_a_missing_last_page(tmp_path):
    pages = [page(RECORDS[:70], more=True), page(RECORDS[70:])]
    for name, text in {"1": pages[0], "2": pages[1], "both": "\n".join(pages)}.items():
        (tmp_path / name).write_text(text)
    assert march([tmp_path / "2", tmp_path / "1"]) == pytest.approx([0.9, 0.9])
    assert march(tmp_path / "both") == pytest.approx([0.9, 0.9])
    with pytest.warns(xchoke.DataWarning, match="page limit, after 70 rows"):
        march(tmp_path / "1")


def test_a_real_first_page_is_known_to_be_cut_off():
    with pytest.warns(xchoke.DataWarning, match="page limit"):
        xchoke.read_portwatch(third_party("portwatch/arcgis_page.json"), baseline="2019")


@pytest.mark.parametrize("columns", ["portid n_total n_cargo", "n_tanker n_total", "portname n_tanker n_cargo"])
def test_some_columns_are_enough(tmp_path, columns):
    pd.DataFrame(RECORDS)[["date", *columns.split()]].to_csv(tmp_path / "ships.csv", index=False)
    assert march(tmp_path / "ships.csv") == pytest.approx([0.9, 0.9])


def test_a_total_alone_gives_one_severity(tmp_path):
    pd.DataFrame(RECORDS)[["date", "portid", "n_total"]].to_csv(tmp_path / "ships.csv", index=False)
    with pytest.warns(xchoke.DataWarning, match="does not tell tankers"):
        assert march(tmp_path / "ships.csv") == pytest.approx(0.9)


def test_a_baseline_that_is_mostly_missing():
    with pytest.warns(xchoke.DataWarning, match="only 2 of the baseline's 365 days"):
        xchoke.read_portwatch(CASES / "portwatch_baseline_mostly_missing.csv", baseline="2025")


def test_the_services_refusal_is_passed_on(tmp_path):
    (tmp_path / "page.json").write_text('{"error": {"code": 400, "message": "Invalid query"}}')
    with pytest.raises(xchoke.TableError, match=r"refusal.*Invalid query"):
        march(tmp_path / "page.json")
