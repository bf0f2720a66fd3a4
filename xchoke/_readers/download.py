"""Find or fetch the paper's archive."""

import os
from pathlib import Path

import xarray as xr

from xchoke._files.atomic import replacing
from xchoke._readers.paper_archive import find_folder, read_paper_archive
from xchoke.errors import DownloadError, TableError

_FOLDER = "model_cache_2019"
_FILE = "maritime_choke_model_cache_2019.tar.gz"
PAPER_URL = f"https://zenodo.org/records/22645051/files/{_FILE}"
_TIMEOUT_SECONDS = 30


def open_paper_table(url: str, progress: bool) -> xr.Dataset:
    import platformdirs

    cached = Path(os.environ.get("XCHOKE_DATA_DIR") or platformdirs.user_cache_dir("xchoke")).expanduser() / _FILE
    if cached.is_file():
        try:
            return read_paper_archive(cached)
        except TableError as cause:
            raise TableError(f"{cause} Delete {cached} to download it again.") from cause
    # Where maritime-choke keeps its copy; on Windows the folder depends on whether an author is named.
    roots = [platformdirs.user_data_dir("maritime-choke"), platformdirs.user_data_dir("maritime-choke", False)]
    for root in filter(None, [os.environ.get("MARITIME_CHOKE_DATA"), *roots]):
        for held in (Path(root, "caches", _FOLDER), Path(root, _FOLDER)):
            if find_folder(held):
                return read_paper_archive(held)
    return _download(url, cached, progress)


def _download(url: str, target: Path, progress: bool) -> xr.Dataset:
    """No checksum is published, so a download counts as whole only once it has been read."""
    import pooch

    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as partial:
            pooch.HTTPDownloader(progressbar=progress, chunk_size=1 << 16, timeout=_TIMEOUT_SECONDS)(
                url, str(partial), None
            )
            return read_paper_archive(partial, name=_FILE)
    except (OSError, TableError) as cause:
        reason = str(cause) if isinstance(cause, TableError) or not hasattr(cause, "request") else type(cause).__name__
        raise DownloadError(
            f"Could not download the paper's table ({reason}). Fetch {url} in a browser, then save it as {target} "
            "or pass its path to paper2019(path) or --table."
        ) from cause
