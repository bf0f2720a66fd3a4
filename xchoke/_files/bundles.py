"""The files of a folder or a zip, to be read alike."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from xchoke._util.limits import MAX_FILE_BYTES, check_file_size
from xchoke.errors import TableError

DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, gzip.BadGzipFile, EOFError)
_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}


class File(NamedTuple):
    name: str
    folder: str  # within its bundle
    size: int
    opener: Callable[[], IO[bytes]]

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except DAMAGE as cause:
            raise TableError(f"{self.name} is damaged or truncated ({cause}).") from cause
        except OSError as cause:
            raise TableError(f"Cannot read {self.name}: {cause.strerror or cause}.") from cause
        except (NotImplementedError, RuntimeError) as cause:  # zipfile's words for a password or an unknown method
            raise TableError(
                f"{self.name} is encrypted, or packed in a way Python cannot read. Unzip it first."
            ) from cause

    def start(self, size: int = 512) -> bytes:
        with self.opened() as stream:
            return stream.read(size)

    def read(self) -> bytes:
        check_file_size(f"{self.name}, unpacked,", self.size)
        # A compressed stream does not say how large it is.
        data = self.start(self.size or MAX_FILE_BYTES + 1)
        check_file_size(f"{self.name}, unpacked,", len(data))
        return data


def on_disk(path: Path, folder: str = "") -> File:
    try:
        return File(path.name, folder, path.stat().st_size, lambda: path.open("rb"))
    except OSError as cause:
        raise TableError(f"Cannot read {path}: {cause.strerror}.") from cause


def unpacked(path: Path, start: bytes) -> File | None:
    """The one file inside a gzip, xz or bzip2 stream."""
    opener = next((each for mark, each in _UNPACKERS.items() if start.startswith(mark)), None)
    return None if opener is None else File(path.name, "", 0, partial(opener, path))


def _hidden(path: PurePosixPath | Path) -> bool:
    return any(part.startswith((".", "~", "__MACOSX")) for part in path.parts)


def _in_zip(archive: zipfile.ZipFile, nested: bool) -> Iterator[File]:
    for info in archive.infolist():
        path = PurePosixPath(info.filename.replace("\\", "/"))
        if not (info.is_dir() or _hidden(path)):
            file = File(path.name, str(path.parent), info.file_size, partial(archive.open, info))
            if path.suffix.casefold() == ".zip" and not nested:
                inner = _in_zip(zipfile.ZipFile(io.BytesIO(file.read())), nested=True)
                yield from (each._replace(folder=f"{path.stem}/{each.folder}") for each in inner)
            else:
                yield file


@contextmanager
def files_in(path: Path) -> Iterator[list[File]]:
    """Of a zip, or of a folder and two levels below it."""
    if path.is_dir():
        found = sorted(each for depth in ("*", "*/*", "*/*/*") for each in path.glob(depth) if each.is_file())
        inside = [each.relative_to(path) for each in found]
        yield [on_disk(path / each, each.parent.as_posix()) for each in inside if not _hidden(each)]
        return
    try:
        with zipfile.ZipFile(path) as archive:
            yield list(_in_zip(archive, nested=False))
    except zipfile.BadZipFile as cause:
        raise TableError(f"{path.name} is damaged or truncated ({cause}).") from cause
