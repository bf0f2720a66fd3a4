"""What commands print and write about dues, delays, policies and the recovery."""

import pandas as pd
import pytest

from tests.voyage_worlds import one_trade
from xchoke import cli
from xchoke._commands.model_flags import options_of
from xchoke._commands.output import OutputFolder
from xchoke._commands.parser import parse


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(OutputFolder, "figure", lambda *_: None)
    monkeypatch.setattr("xchoke._commands.impact_call.ImpactCall.hand_on", lambda *_: None)

    def run(world, words):
        world.to_netcdf(tmp_path / "table.nc")
        assert cli.main([*words.split(), "--table", str(tmp_path / "table.nc"), "--out", str(tmp_path)]) == 0
        return capsys.readouterr().out

    return run


def test_extra_stocks_name_a_holder_and_an_input():
    options = options_of(parse(["impact", "hormuz", "--extra-stocks", "IND:gas=30,crude=5", "--no-voyages"]))
    assert (options["extra_stocks"], options["voyages"]) == ({("IND", "gas"): 30, "crude": 5}, False)


def test_dues_and_delays_are_told(command):
    world = one_trade("CHN", "Shanghai", "DEU", "Hamburg")
    assert "Lost canal dues cost Egypt 4.1 billion USD a year." in command(world, "run suez --tolls --severity 0.4")
    printed = command(world, "impact suez --for 6d --severity 1 --tolls --voyages")
    # Six days of 10,250 million USD a year, and of 1 million a day.
    assert "Lost canal dues cost Egypt 168 million USD. Inputs worth up to 6 million USD are held up" in printed
    assert "168 million USD  lost canal dues" in printed
    assert "add --after" in printed


def test_the_recovery_is_told_and_written(command, tmp_path):
    world = one_trade("KWT", "Mina al-Ahmadi", "JPN", "Yokohama")
    words = "impact hormuz --for 10d --severity 1 --stocks 30 --step 5d --after 30d --country Japan --refill"
    printed = command(world, f"{words} 0.5")
    assert "Stocks are back to normal everywhere within 20 days of the closure's end, last in Japan." in printed
    assert "Its output is back to normal as soon as the closure ends, and its stocks within 20 days" in printed
    assert "refill stocks with an assumed 50% of their usual use" in printed
    assert pd.read_csv(tmp_path / "impact_hormuz.csv", index_col="country").normal_day["JPN"] == 30
    assert "Stocks are not back to normal within the 30 days that were followed in Japan." in command(
        world, f"{words} 0.1"
    )
