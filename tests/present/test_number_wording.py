"""Numbers and settings as a reader sees them."""

import math

import pytest
import xarray as xr

from xchoke._present.wording import as_loss, as_money, as_percent, rounded, settings_of

MINUS = "\N{MINUS SIGN}"


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234.6, "1,235"), (1000, "1,000"), (45.67, "45.7"), (-0.012345, f"{MINUS}0.0123"), (-1e-12, "0"), (math.nan, "")],
)
def test_three_significant_digits(value, text):
    assert rounded(value) == text


def test_percentages_and_losses():
    assert [as_percent(value) for value in (0.02999, 0.1234, math.inf)] == ["3%", "12.3%", ""]
    losses = [as_loss(value) for value in (0.02999, 0.1234, 1, 0.000456, -0.0271, 1e-12, math.nan)]
    assert losses == ["3.00%", "12.3%", "100%", "0.0456%", f"{MINUS}2.71%", "0%", ""]


def test_a_tiny_loss_stops_at_six_places():
    assert as_loss(1.234e-7) == "0.000012%"


def test_money_takes_the_largest_word_that_fits():
    amounts = [as_money(amount, "million USD") for amount in (999, 1000, 45_600, 2_500_000)]
    assert amounts == ["999 million USD", "1 billion USD", "45.6 billion USD", "2.5 trillion USD"]
    small = [as_money(amount, "million USD") for amount in (0.478912, -0.000479, 1e-9, 1)]
    assert small == ["479,000 USD", f"{MINUS}479 USD", "0 USD", "1 million USD"]
    assert as_money(45_600, "tonnes") == "45,600 tonnes"


def test_settings_leave_out_what_is_swept_or_unchanged():
    coords = {"tau": 0.3, "rho": [-1, -2], "delta": ("sector", [0.1, 0.2]), "detour_scale": 2.0, "detour_scale_suez": 1}
    result = xr.Dataset(coords=coords, attrs={"rule": "linear", "bypass": "gulf_pipelines"})
    assert settings_of(result) == "rule=linear, tau=0.3, delta by sector, detour_scale=2, with bypasses"


def test_an_amount_that_rounds_up_takes_the_next_unit():
    assert [as_money(each, "million USD", 2) for each in (994, 996)] == ["990 million USD", "1 billion USD"]
