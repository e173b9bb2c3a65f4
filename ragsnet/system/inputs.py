"""The bytes of an input: read once, from a file or a pipe, and decompressed."""

import io
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ragsnet.errors import DataError, FileError, LimitError, about
from ragsnet.messages import size
from ragsnet.system.compression import codec_of_content
from ragsnet.system.memory import require_memory

PathLike = str | os.PathLike[str]

MAX_BYTES = 16_000_000_000
# Tables of numbers shrink 2 to 5 times, and mostly-zero counts up to about 100 times.
MAX_EXPANSION = 250
ANY_EXPANSION_UP_TO = 250_000_000

ZIP_MAGIC = b"PK\x03\x04"
PARQUET_MAGIC = b"PAR1"
_CHUNK = 16 << 20
_REMEDY = "Ask for more memory, or use a smaller file."


@dataclass(frozen=True)
class Input:
    label: str
    """The path as the user gave it, for messages."""
    name: str
    """The file's name without its folder, for results."""
    stored: bytes

    def content(self) -> bytes:
        """The bytes, decompressed if they are compressed."""
        codec = codec_of_content(self.stored)
        return _collect(codec.expand(self.stored)) if codec else self.stored


def read_input(path: PathLike) -> Input:
    """Read a file, a named pipe or, for `-`, standard input."""
    is_stdin = os.fspath(path) == "-"
    label = "standard input" if is_stdin else os.fspath(path)
    try:
        with about(label):
            stored = _read_stdin() if is_stdin else _read_file(Path(path))
            if not stored:
                raise DataError("it is empty. Check the step that wrote it.")
    except IsADirectoryError as error:
        raise FileError(
            f"{label} is a folder. Name a file: among results, network.parquet or fit.npz."
        ) from error
    except OSError as error:
        raise FileError(f"{label}: cannot read it ({error.strerror}).") from error
    name = os.fsencode(Path(label).name).decode(errors="replace")
    return Input(label, name, stored)


def check_expansion(stored_size: int, expanded_size: int) -> None:
    limit = min(MAX_BYTES, max(ANY_EXPANSION_UP_TO, MAX_EXPANSION * stored_size))
    if expanded_size > limit:
        raise LimitError(
            f"it expands to more than {size(limit)}, the limit at this rate of compression. "
            "If it really is a table, decompress it first."
        )


def _read_to_end(stream: IO[bytes]) -> bytes:
    return _collect((chunk, MAX_BYTES) for chunk in iter(lambda: stream.read(_CHUNK), b""))


def _collect(pieces: Iterable[tuple[bytes, int]]) -> bytes:
    """Join content of unknown length, stopping as soon as it passes a limit.

    With each piece comes the number of stored bytes that stand for the content so far.
    """
    collected, checked = io.BytesIO(), 0
    for piece, stored_size in pieces:
        total = collected.tell() + len(piece)
        if total >= checked + _CHUNK:
            _check_size(total)
            check_expansion(stored_size, total)
            require_memory(total / 2, "reading the rest of it", _REMEDY)
            checked = total
        collected.write(piece)
    return collected.getvalue()


def _read_stdin() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise DataError("nothing is piped in. Give a file name in place of -.")
    return _read_to_end(sys.stdin.buffer)


def _read_file(path: Path) -> bytes:
    with path.open("rb") as stream:
        if not path.is_file():
            return _read_to_end(stream)
        _check_size(length := path.stat().st_size)
        require_memory(length, "reading it", _REMEDY)
        return stream.read()


def _check_size(length: int) -> None:
    if length > MAX_BYTES:
        raise LimitError(f"it is larger than the limit of {size(MAX_BYTES)}. Use a subset.")
