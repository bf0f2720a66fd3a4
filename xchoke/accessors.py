"""The ``choke`` accessor, which importing xchoke adds to every Dataset and DataArray."""

from typing import Any as _Any

import xarray as _xr

from xchoke._methods import figures as _figures
from xchoke._methods import operators as _operators
from xchoke._methods import statistics as _statistics
from xchoke._methods import studies as _studies
from xchoke._methods import tables as _tables

__all__ = ["DataArrayAccessor", "DatasetAccessor"]


@_xr.register_dataset_accessor("choke")
class DatasetAccessor(
    _operators.Operators,
    _tables.Tables,
    _studies.Studies,
    _statistics.OfResults,
    _statistics.OfAnyResult[_xr.Dataset],
    _figures.DatasetFigures,
):
    """``world.choke`` and ``result.choke``."""

    def explore(self) -> _Any:
        """The interactive page, as a Panel object that shows itself in Jupyter. Needs the ``explorer`` extra."""
        from xchoke._util.extras import require

        require("panel", "explorer", "The explorer")
        from xchoke._explorer.page import in_notebook

        return in_notebook(self._data)


@_xr.register_dataarray_accessor("choke")
class DataArrayAccessor(_statistics.OfLosses, _statistics.OfAnyResult[_xr.DataArray], _figures.ArrayFigures):
    """``losses.choke``, on exposure and on any variable of a result."""
