"""Writing files so that each is whole or absent, and compressed if its name says so."""

import io
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Self, cast

from ragsnet.errors import FileError
from ragsnet.system.compression import Compressor, codec_of_name
from ragsnet.system.inputs import PathLike

Destination = PathLike | BinaryIO

_MOST_LINKS = 40


class StagedFiles:
    """Files that take their real names together, once all of them are written."""

    def __init__(self) -> None:
        self._staged: dict[Path, Path] = {}
        """The temporary file for each final one."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        try:
            if error_type is None:
                try:
                    self._publish()
                except (KeyboardInterrupt, SystemExit):
                    self._publish()  # Half new and half old would be worse than a late stop.
                    raise
        finally:
            self._clean_up()

    @contextmanager
    def open(self, path: PathLike) -> Iterator[BinaryIO]:
        path = Path(path)
        with writing_to(path), self._open_plain(path) as stream:
            if codec := codec_of_name(path.name):
                compressor = codec.compressor()
                yield forward_only(stream, compressor)
                stream.write(compressor.flush())
            else:
                yield stream

    @contextmanager
    def _open_plain(self, path: Path) -> Iterator[BinaryIO]:
        if not is_replaceable(path):
            # Opening /dev/stdout anew would start at the top of a file that the shell appends to.
            descriptor = descriptor_named(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:  # noqa: PTH123
                yield stream
            return
        final = Path(os.path.realpath(path))
        temporary = final.with_name(f".{final.name[:40]}.{os.urandom(8).hex()}.tmp")
        if self._staged.setdefault(final, temporary) != temporary:
            raise FileError(f"{path}: two results would be written to this one file.")
        with temporary.open("xb") as stream:
            if final.exists():
                shutil.copymode(final, temporary)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())  # Network file systems report a full disk only now.

    def _publish(self) -> None:
        """Called a second time if a signal cuts the first short."""
        for final, temporary in self._staged.items():
            if temporary.exists():
                with writing_to(final):
                    temporary.replace(final)

    def _clean_up(self) -> None:
        for temporary in self._staged.values():
            temporary.unlink(missing_ok=True)


@contextmanager
def open_output(destination: Destination) -> Iterator[BinaryIO]:
    """A stream that becomes the file when the block succeeds. An open stream passes through."""
    if isinstance(destination, str | os.PathLike):
        with StagedFiles() as files, files.open(destination) as stream:
            yield stream
    else:
        yield destination


@contextmanager
def writing_to(name: PathLike) -> Iterator[None]:
    """Name the output in an I/O failure."""
    try:
        yield
    except (BrokenPipeError, FileError):
        raise
    except OSError as error:
        raise FileError(f"{name}: cannot write it ({error.strerror or error}).") from error


def suffix_of(destination: Destination) -> str:
    """The suffix that names a path's format: `csv` for A.CSV and a.csv.gz. A stream has none."""
    if not isinstance(destination, str | os.PathLike):
        return ""
    path = Path(destination)
    return Path(path.stem if codec_of_name(path.name) else path).suffix[1:].lower()


def is_replaceable(path: Path) -> bool:
    """False for a pipe, a device or an open descriptor, which must be written in place."""
    return descriptor_named(path) is None and (path.is_file() or not path.exists())


def descriptor_named(path: Path) -> int | None:
    """1 for /dev/stdout, N for /dev/fd/N, and so for any link to them."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if match := re.fullmatch(rf"(?:/dev|/proc/{os.getpid()})/fd/(\d+)", str(path)):
            return int(match[1])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def forward_only(stream: BinaryIO, compressor: Compressor | None = None) -> BinaryIO:
    """The stream as a pipe would be, so that no writer goes back to patch what it wrote."""
    return cast(BinaryIO, _ForwardOnly(stream, compressor))


class _ForwardOnly(io.RawIOBase):
    def __init__(self, stream: BinaryIO, compressor: Compressor | None) -> None:
        self._stream, self._compressor = stream, compressor

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        view = memoryview(data)
        self._stream.write(self._compressor.compress(view) if self._compressor else view)
        return view.nbytes
