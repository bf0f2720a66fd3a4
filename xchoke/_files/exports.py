"""Results as files for other programs."""

import io
import re
import tempfile
import unicodedata
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from xchoke._files.atomic import replacing
from xchoke._files.netcdf_paths import netcdf_in_memory, write_netcdf
from xchoke._files.sheets import PathLike
from xchoke.errors import XchokeError

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r\n]")


def _as_text(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def as_rows(result: xr.Dataset) -> pd.DataFrame:
    """One row for each combination of labels, with names and any mark of an estimate. Economies change fastest."""
    names = [name for name in result.coords if str(name).endswith("_name") and result[name].ndim]
    names += [grade for grade in ("estimated", "updated") if grade in result.coords]
    result = result.reset_coords(names).reset_coords(drop=True)
    if not result.dims:
        return pd.DataFrame({name: [array.item()] for name, array in result.items()})
    order = sorted(result.dims, key=lambda dim: dim == "country")
    rows = result.to_dataframe(order).reset_index()
    return rows[list(dict.fromkeys([*order, *names, *rows.columns]))]


def csv_bytes(rows: pd.DataFrame) -> bytes:
    safe = rows.apply(lambda column: column if column.dtype.kind in "fiubM" else column.map(_as_text))
    # The byte-order mark tells Excel that the names are UTF-8.
    return safe.rename(columns=_as_text).to_csv(index=False).encode("utf-8-sig")


def netcdf_bytes(result: xr.Dataset) -> bytes:
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            write_netcdf(Path(folder) / "result.nc", result)
            return (Path(folder) / "result.nc").read_bytes()
    except OSError:
        return bytes(netcdf_in_memory(result))


def png_bytes(drawn: Any, dpi: int = 200) -> bytes:
    """From a figure or one of its axes. The figure is closed."""
    import matplotlib.pyplot as plt

    stream = io.BytesIO()
    drawn.figure.savefig(stream, format="png", dpi=dpi)
    plt.close(drawn.figure)
    return stream.getvalue()


def in_few_colours(png: bytes, colours: int = 128, optimize: bool = False) -> bytes:
    """A map looks the same, at a fifth of the size."""
    from PIL import Image

    stream = io.BytesIO()
    image = Image.open(io.BytesIO(png)).convert("RGB").quantize(colours, Image.Quantize.FASTOCTREE)
    image.save(stream, "png", optimize=optimize)
    return stream.getvalue()


def in_ascii(text: str) -> str:
    """For a file's name: accents are dropped, and so is any letter that is then not ASCII."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def save(path: Path, content: bytes | xr.Dataset) -> Path:
    with replacing(path) as partial:
        if isinstance(content, bytes):
            partial.write_bytes(content)
        else:
            write_netcdf(partial, content)
    return path


def save_to(path: PathLike, content: bytes) -> Path:
    try:
        return save(Path(path).expanduser(), content)
    except OSError as cause:
        raise XchokeError(f"Cannot write {path}: {cause.strerror}.") from cause
