"""A folder of finished cases, so that a sweep can resume.

Format version 1: `manifest.json` holds a SHA-256 digest of each input, and `case-<i>-<j>.npz` holds the
variables of the grid point (i, j). Later releases must derive the same digests for the same request.
"""

import hashlib
import json
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from xchoke._catalogue.names import listed
from xchoke._files.atomic import replacing
from xchoke._files.sheets import PathLike
from xchoke._model.plan import Point
from xchoke.errors import CheckpointError

FORMAT_VERSION = 1
_MANIFEST = "manifest.json"

Values = dict[str, np.ndarray]


def digest(*parts: Any) -> str:
    state = hashlib.sha256()
    for part in parts:
        array = np.asarray(part)
        numeric = array.dtype.kind in "fiub"
        state.update(json.dumps([array.shape, None if numeric else array.astype(str).ravel().tolist()]).encode())
        if numeric:
            state.update(np.ascontiguousarray(array, dtype="<f8").data)
    return state.hexdigest()


@dataclass(frozen=True)
class Checkpoint:
    folder: Path

    @classmethod
    def open(cls, path: PathLike, request: Mapping[str, str]) -> "Checkpoint":
        """Start a folder for this request, or check that it was started for it."""
        folder = Path(path).expanduser().resolve()
        manifest = folder / _MANIFEST
        try:
            if not manifest.exists():
                folder.mkdir(parents=True, exist_ok=True)
                if any(not file.name.startswith(".") for file in folder.iterdir()):
                    raise CheckpointError(f"{path} holds other files and no checkpoint. Use a new or empty folder.")
                with replacing(manifest) as partial:
                    partial.write_text(json.dumps({"format_version": FORMAT_VERSION, "request": request}, indent=1))
            stored = json.loads(manifest.read_text())
            if stored["format_version"] > FORMAT_VERSION:
                raise CheckpointError(f"The checkpoint {path} was written by a newer xchoke. Upgrade to resume it.")
            before = dict(stored["request"])
        except (OSError, ValueError, KeyError, TypeError) as cause:
            raise CheckpointError(f"Cannot use {path} as a checkpoint folder: {cause}") from cause
        if differing := [name for name in {**request, **before} if before.get(name) != request.get(name)]:
            raise CheckpointError(
                f"The checkpoint {path} belongs to other work: it differs in {listed(differing)}. Use another folder."
            )
        return cls(folder)

    def _file(self, point: Point) -> Path:
        return self.folder / ("-".join(["case", *map(str, point)]) + ".npz")

    def load(self, points: Sequence[Point]) -> Values | None:
        """The stored answer to any of these identical cases."""
        for point in points:
            try:
                with self._file(point).open("rb") as stream, np.load(stream, allow_pickle=False) as stored:
                    return dict(stored)
            except (FileNotFoundError, zipfile.BadZipFile, EOFError, ValueError):
                continue  # not solved yet, or damaged by a crash of the machine: solve it again
        return None

    def save(self, points: Sequence[Point], values: Values, overwrite: bool) -> None:
        try:
            for file in map(self._file, points):
                if overwrite or not file.exists():
                    with replacing(file) as partial:
                        np.savez(partial, **values)  # type: ignore[arg-type]
        except OSError as cause:
            raise CheckpointError(f"Cannot write to the checkpoint {self.folder}: {cause.strerror}.") from cause
