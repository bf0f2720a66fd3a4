"""NetCDF at any path. Where the netCDF library cannot spell one, Python opens the file and passes on its bytes."""

import mmap
import sys
from pathlib import Path

import xarray as xr


def _library_can_open(path: Path) -> bool:
    name = str(path.absolute())
    # On Windows the library reads a name in the system's code page, whatever Python's encoding is.
    utf8 = sys.platform != "win32" and sys.getfilesystemencoding() == "utf-8"
    return name.isascii() or (utf8 and name.isprintable())


def open_netcdf(path: Path, cache: bool = True) -> xr.Dataset:
    if _library_can_open(path):
        return xr.open_dataset(path, engine="netcdf4", cache=cache)
    import netCDF4

    with path.open("rb") as stream:
        mapped = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    store = xr.backends.NetCDF4DataStore(netCDF4.Dataset("mapped.nc", memory=mapped))
    return xr.open_dataset(store, cache=cache)


def netcdf_in_memory(content: xr.Dataset) -> memoryview:
    """The second choice, since the library lists such a file's variables alphabetically and cannot append to it."""
    import netCDF4

    file = netCDF4.Dataset("memory.nc", "w", memory=0)
    try:
        content.compute().dump_to_store(xr.backends.NetCDF4DataStore(file))
    finally:
        image = file.close()
    return image


def write_netcdf(path: Path, content: xr.Dataset) -> None:
    """A failure of the disk is an OSError that names its cause."""
    if _library_can_open(path):
        try:
            content.to_netcdf(path, engine="netcdf4")
            return
        except (OSError, RuntimeError):
            pass  # the library calls a full disk "HDF error" or "Permission denied"; Python's own write will say
    path.write_bytes(netcdf_in_memory(content))
