"""Finished resamples on disk, so that an interrupted run can go on."""

import contextlib
from pathlib import Path

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.errors import DataError, decoding
from ragsnet.system.inputs import PathLike
from ragsnet.system.outputs import open_output, writing_to


class Checkpoint:
    """One file for each resample, named for its job, so that jobs can share a folder."""

    def __init__(self, folder: PathLike, fingerprint: str) -> None:
        self._folder, self._fingerprint = Path(folder), fingerprint
        with writing_to(folder):
            self._folder.mkdir(parents=True, exist_ok=True)

    def load(self, number: int) -> Indices | None:
        """None for a resample that is absent or damaged: it is simply computed again."""
        with (
            contextlib.suppress(DataError),
            decoding("checkpoint"),
            self._path(number).open("rb") as stream,
            np.load(stream) as archive,
        ):
            return np.asarray(archive["pairs"])
        return None

    def save(self, number: int, pairs: Indices) -> None:
        with open_output(self._path(number)) as stream:
            np.savez(stream, pairs=pairs)

    def _path(self, number: int) -> Path:
        return self._folder / f"{self._fingerprint}-{number}.npz"
