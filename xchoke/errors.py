"""Every error and warning that xchoke raises on purpose."""

__all__ = [
    "CheckpointError",
    "ConvergenceWarning",
    "DataWarning",
    "DownloadError",
    "GeographyError",
    "MissingExtraError",
    "ParameterError",
    "TableError",
    "TooLargeError",
    "XchokeError",
]


class XchokeError(Exception):
    """Base of all xchoke errors."""


class ParameterError(XchokeError, ValueError):
    """An argument is out of range, unknown, or cannot be combined with another."""


class TableError(XchokeError, ValueError):
    """A file, world or result is not what the operation needs."""


class GeographyError(XchokeError, ValueError):
    """A region, route or chokepoint is missing or malformed."""


class TooLargeError(XchokeError):
    """An input is past the size limit, or a result would not fit in memory."""


class CheckpointError(XchokeError):
    """A checkpoint folder belongs to other work, or cannot be used."""


class DownloadError(XchokeError):
    """A dataset could not be fetched."""


class MissingExtraError(XchokeError, ImportError):
    """The feature needs an optional dependency that is not installed."""


class ConvergenceWarning(UserWarning):
    """A solve stopped short of its tolerance; ``converged`` says which."""


class DataWarning(UserWarning):
    """The data was usable, but something about it changes how results should be read."""
