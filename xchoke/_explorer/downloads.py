"""The files that the page offers, made from the answer on show."""

import io
from collections.abc import Callable

import panel as pn
import xarray as xr
from matplotlib.figure import Figure

from xchoke._files.exports import as_rows, csv_bytes, netcdf_bytes, png_bytes


def _png(values: xr.DataArray, title: str | None) -> bytes:
    # A bare figure, since pyplot's would also appear in the notebook.
    ax = Figure((7, 4.3), layout="constrained").add_subplot()
    return png_bytes(values.choke.plot_map(ax=ax, title=title))


def download_buttons(
    answer: Callable[[], xr.Dataset], mapped: Callable[[], tuple[xr.DataArray, str | None]]
) -> list[pn.widgets.FileDownload]:
    contents: dict[tuple[str, str], Callable[[], bytes]] = {
        ("NetCDF", "nc"): lambda: netcdf_bytes(answer()),
        ("CSV", "csv"): lambda: csv_bytes(as_rows(answer()[["loss", "gdp_loss", "world_loss", "converged"]])),
        ("PNG", "png"): lambda: _png(*mapped()),
    }

    def button(label: str, suffix: str, content: Callable[[], bytes]) -> pn.widgets.FileDownload:
        return pn.widgets.FileDownload(
            callback=lambda: io.BytesIO(content()), filename=f"xchoke.{suffix}", label=label, margin=2
        )

    return [button(*names, content) for names, content in contents.items()]
