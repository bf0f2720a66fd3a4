"""Who loses how much GDP when a maritime chokepoint closes, and why.

Start from ``xchoke.datasets.icio2022()`` or ``xchoke.open_table(path)``, then use the ``choke`` accessor.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from xchoke import accessors, datasets, errors
from xchoke._analysis.studies.draws import parameter_draws
from xchoke._geography.ports.blockade import Blockade
from xchoke._geography.ports.sea_routes import SeaRoutes
from xchoke._geography.regions.geography import Geography
from xchoke._model.closures.typed_paths import read_path
from xchoke._model.options.bypass import Bypass
from xchoke._readers.open import open_table
from xchoke._readers.portwatch.severities import read_portwatch
from xchoke._readers.publishers.gtap import read_gtap
from xchoke._readers.publishers.in_memory import from_arrays, from_frames, from_pymrio
from xchoke._version import __version__
from xchoke._world.check import TableCheck
from xchoke.errors import (
    CheckpointError,
    ConvergenceWarning,
    DataWarning,
    DownloadError,
    GeographyError,
    MissingExtraError,
    ParameterError,
    TableError,
    TooLargeError,
    XchokeError,
)

if _TYPE_CHECKING:
    from xchoke._report.brief import Brief

__all__ = [
    "Blockade",
    "Brief",
    "Bypass",
    "CheckpointError",
    "ConvergenceWarning",
    "DataWarning",
    "DownloadError",
    "Geography",
    "GeographyError",
    "MissingExtraError",
    "ParameterError",
    "SeaRoutes",
    "TableCheck",
    "TableError",
    "TooLargeError",
    "XchokeError",
    "__version__",
    "accessors",
    "datasets",
    "errors",
    "from_arrays",
    "from_frames",
    "from_pymrio",
    "open_table",
    "parameter_draws",
    "read_gtap",
    "read_path",
    "read_portwatch",
]


def __getattr__(name: str) -> type:
    """`Brief` brings the templates with it, so it is imported on use."""
    if name != "Brief":
        raise AttributeError(f"module 'xchoke' has no attribute {name!r}")
    from xchoke._report.brief import Brief

    return Brief


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
