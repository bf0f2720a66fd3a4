import io

import openpyxl
import pandas as pd
import pytest

import xchoke
from tests.operations import OPERATIONS
from xchoke._files.workbooks import AMOUNT, PERCENT, Tab, workbook_bytes

FORMULA = "=HYPERLINK(1)"


def test_names_units_formats_and_text(world, tmp_path):
    world["country_name"] = world.country_name.copy(data=[FORMULA, *world.country_name.values[1:]])
    result = world.choke.impact("hormuz", "2w")
    book = openpyxl.load_workbook(path := result.choke.to_excel(tmp_path / "hormuz.xlsx"))
    about = dict(book["About"].values)
    assert (about["What closes"], about["Table"]) == ("Strait of Hormuz closed for 2 weeks", "made up")
    assert "tau=0.3" in about["Settings"]
    cells = dict(zip((cell.value for cell in book["Economy"][1]), book["Economy"][2], strict=True))
    assert (cells["Economy"].value, cells["Economy"].data_type) == (FORMULA, "s")
    share = cells["Total loss, as a share of one year's GDP (%)"]
    assert (share.value, share.number_format) == (pytest.approx(float(result.total_loss[0])), "0.000%")
    weekly = pd.read_excel(path, "Period, economy").set_index(["Days since it began", "Economy code"])
    expected = float(result.gdp_loss.sel(time=7, country="JPN"))
    assert weekly.loc[(7, "JPN"), "Loss of GDP in money (million USD, annual rate)"] == pytest.approx(expected)


@pytest.mark.parametrize("name", sorted(OPERATIONS))
def test_any_result(world, name, tmp_path):
    result = OPERATIONS[name](world)
    sheets = pd.read_excel(result.choke.to_excel(tmp_path / "result.xlsx"), None, engine="calamine")
    sizes = {array.size for array in result.values()} if hasattr(result, "data_vars") else {result.size}
    assert {len(rows) for tab, rows in sheets.items() if tab != "About"} == sizes


def test_too_many_rows_and_a_bad_path(lazy_world, tmp_path):
    result = lazy_world.choke.solve("suez")
    with pytest.raises(xchoke.TooLargeError, match="a sheet holds"):
        result.loss.expand_dims(copy=100_000).choke.to_excel(tmp_path / "large.xlsx")
    with pytest.raises(xchoke.XchokeError, match="Cannot write"):
        result.choke.to_excel(tmp_path / "absent" / "result.xlsx")


def printed(rows, formats=(), about=(("Table", "made up"),), footer="made up"):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(about, [Tab("Rows", rows, dict(formats))], footer)))


def has_room(cell):
    """For its text in lines of 11 points, at a digit's width a letter."""
    width = next(each.width for each in cell.parent.column_dimensions.values() if each.min <= cell.column <= each.max)
    height = cell.parent.row_dimensions[cell.row].height
    return len(cell.value) < width or (cell.alignment.wrap_text and width * (height // 13) > len(cell.value))


def test_every_sheet_prints_one_page_wide_with_room_for_its_text():
    heading = "Total rise in the cost of living, as a share of one year's spending by households (%)"
    rows = pd.DataFrame({"Members": ["Japan", "Saudi Arabia; " * 30], heading: 0.5, "Money": -123_456_789_012.0})
    book = printed(rows, {heading: PERCENT, "Money": AMOUNT}, [("Limits", "A long sentence. " * 60)], "2 R&D " * 99)
    for sheet in book:
        assert (sheet.page_setup.orientation, sheet.page_setup.paperSize) == ("landscape", int(sheet.PAPERSIZE_A4))
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth in (None, 1)  # one is the default
        assert all(has_room(cell) for row in sheet for cell in row if cell.data_type == "s")
        assert sheet.oddHeader.right.text == "Page &P of &N"
        assert sheet.oddFooter.left.text.strip().startswith("2 R&&D")
        assert len(sheet.oddFooter.left.text) < 150
    assert book["Rows"].print_title_rows == "$1:$1"
    assert book["Rows"].column_dimensions["C"].width > len("-123,456,789,012.0")


def test_a_wide_or_long_sheet_takes_more_pages_and_does_not_shrink_past_reading():
    shares = {f"Share {at}": 0.5 for at in range(60)}
    sheet = printed(pd.DataFrame({"Economy": ["Japan"] * 200, "Code": "JPN"} | shares), dict.fromkeys(shares, PERCENT))
    sheet = sheet["Rows"]
    # In points: a digit is 5.25 wide, and A4 on its side is 842 by 595.
    width = 5.25 * sum(each.width * (each.max - each.min + 1) for each in sheet.column_dimensions.values())
    assert 0.6 < 842 * sheet.page_setup.fitToWidth / width < 1.3
    assert 0.7 < 595 * sheet.page_setup.fitToHeight / (200 * sheet.sheet_format.defaultRowHeight) < 1.3
    assert sheet.print_title_cols == "$A:$B"


def test_a_sheet_without_rows_says_so():
    sheet = printed(pd.DataFrame({"Input": [], "Share": []}), {"Share": PERCENT})["Rows"]
    assert [*sheet.values] == [("Input", "Share")]
    assert sheet.oddHeader.left.text.endswith(": none")


def test_a_long_list_prints_its_first_rows_says_so_and_keeps_them_all():
    tab = Tab("Rows", pd.DataFrame({"Partner": ["Japan"] * 90, "Share": 0.5}), printed=40)
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes([("Table", "mine")], [tab], "")))["Rows"]
    assert (sheet.print_area.rpartition("!")[2], sheet.max_row) == ("$A$1:$B$41", 91)
    assert sheet.oddHeader.left.text.endswith("the first 40 rows of 90")
