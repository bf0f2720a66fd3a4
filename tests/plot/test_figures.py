from itertools import combinations

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import xchoke
from tests.operations import OPERATIONS

# That impact has several cases, of which a figure shows one.
NO_FIGURE = {"impact", "incidence", "disruption", "standing_orders", "aggregate"}
SEVERAL_PANELS = {"impact_of_an_event", "timeline_with_stocks", "timeline", "tail_composition"}


def assert_legible(figure):
    figure.draw_without_rendering()
    for ax in figure.axes:
        level = [text for text in (*ax.texts, *ax.get_yticklabels()) if text.get_text() and text.get_visible()]
        for one, other in combinations(level if ax.axison else ax.texts, 2):
            boxes = (matplotlib.text.Text.get_window_extent(text).padded(-0.5) for text in (one, other))
            assert not next(boxes).overlaps(next(boxes)), (one, other)


@pytest.mark.parametrize("name", sorted(OPERATIONS.keys() - NO_FIGURE))
def test_every_analysis_has_a_legible_figure(world, name):
    settings, result = dict(matplotlib.rcParams), OPERATIONS[name](world)
    drawn = result.choke.plot()
    assert isinstance(drawn, Figure if name in SEVERAL_PANELS else Axes)
    assert any(ax.has_data() for ax in drawn.figure.axes)
    assert_legible(drawn.figure)
    if name not in SEVERAL_PANELS:
        ax = plt.subplots()[1]
        assert result.choke.plot(ax=ax) is ax
    assert dict(matplotlib.rcParams) == settings


def test_bars_show_the_values_under_full_names(world):
    losses = world.choke.solve("hormuz").loss
    ax, top = losses.choke.plot_bars(top=3), losses.sortby(losses, ascending=False)[:3]
    assert [bar.get_width() for bar in ax.patches] == top.values.tolist()
    assert [label.get_text() for label in ax.get_yticklabels()] == top.country_name.values.tolist()


def test_stacked_channels_add_up(world):
    result = world.choke.solve("hormuz")
    widths = np.reshape([bar.get_width() for bar in result.choke.plot_channels(top=12).patches], (4, 12))
    assert widths.sum(0) == pytest.approx(np.sort(result.loss)[::-1])


def test_heatmap_surface_and_gates(world):
    grid = world.choke.solve("suez", rho=[-2, -1], tau=[0.1, 0.3, 0.5]).world_loss
    assert len(grid.choke.plot_surface().texts) == 6
    gates = world.choke.plot_chokepoints()
    assert set(world.chokepoint_name.values) <= {text.get_text() for text in gates.texts}
    assert_legible(gates.figure)
    with pytest.raises(xchoke.ParameterError, match="one dimension"):
        grid.choke.plot_bars()


def test_a_dollar_sign_in_a_label_is_not_mathematics(world):
    pooled = world.choke.aggregate(country={r"$\nonsense$": ["SAU", "ARE"]})
    ax = pooled.choke.solve("hormuz").choke.plot()
    ax.figure.draw_without_rendering()
    assert r"\$\nonsense\$" in [label.get_text() for label in ax.get_yticklabels()]


def test_a_figure_says_what_closed_for_how_long_for_whom_and_on_which_table(world):
    weeks = world.choke.impact("suez", "2w").sel(country=["JPN"]).choke.plot().get_supxlabel()
    assert weeks == "Suez Canal closed for 2 weeks. Japan. Table: made up."
    year = world.choke.solve("hormuz").choke.plot_map().figure.get_supxlabel()
    assert year == "Strait of Hormuz closed; per year of closure, with no stocks. 12 economies. Table: made up."
