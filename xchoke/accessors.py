"""The ``choke`` accessor, which importing xchoke adds to every Dataset and DataArray."""

from typing import Any as _Any

import xarray as _xr

from xchoke._methods import figures as _figures
from xchoke._methods import operators as _operators
from xchoke._methods import statistics as _statistics
from xchoke._methods import studies as _studies
from xchoke._methods import tables as _tables
from xchoke._methods.base import with_options_over_time as _with_options_over_time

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

    @_with_options_over_time
    def brief(
        self, closure: _Any, duration: _Any = None, *, country: _Any = None, draws: int | None = None, **options: _Any
    ) -> _Any:
        """A two-page brief on what an ``impact`` costs one economy or group. Save it with ``to_html`` and ``to_excel``.

        Args:
            closure: As in ``impact``, as are the options, each with one value.
            duration: As in ``impact``.
            country: An economy, a group such as ``"EU27"``, a list of economies, or a dict of one name to its
                members. By default, the world.
            draws: How many solves lie behind its range. With 0 it has none, and is much quicker.
        """
        from xchoke._present.briefing import Briefing
        from xchoke._report.brief import Brief

        return Brief(Briefing.of(self._data, closure, country, options | {"duration": duration}, draws=draws))

    def explore(self) -> _Any:
        """The interactive page, as a Panel object that shows itself in Jupyter. Needs the ``explorer`` extra."""
        from xchoke._util.extras import require

        require("panel", "explorer", "The explorer")
        from xchoke._explorer.page import in_notebook

        return in_notebook(self._data)


@_xr.register_dataarray_accessor("choke")
class DataArrayAccessor(_statistics.OfLosses, _statistics.OfAnyResult[_xr.DataArray], _figures.ArrayFigures):
    """``losses.choke``, on exposure and on any variable of a result."""
