"""Who loses how much GDP when a maritime chokepoint closes, and why.

Start from ``xchoke.datasets.icio2022()`` or ``xchoke.open_table(path)``, then use the ``choke`` accessor.
"""

from xchoke import accessors, datasets, errors
from xchoke._version import __version__
from xchoke.analysis._draws import parameter_draws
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
from xchoke.geography._geography import Geography
from xchoke.model._bypass import Bypass
from xchoke.tables._check import TableCheck
from xchoke.tables._gtap import read_gtap
from xchoke.tables._in_memory import from_arrays, from_frames, from_pymrio
from xchoke.tables._open import open_table
from xchoke.tables._portwatch import read_portwatch

__all__ = [
    "Bypass",
    "CheckpointError",
    "ConvergenceWarning",
    "DataWarning",
    "DownloadError",
    "Geography",
    "GeographyError",
    "MissingExtraError",
    "ParameterError",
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
    "read_portwatch",
]
