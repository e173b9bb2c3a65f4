"""Writing files so that each is whole or absent."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Self

from ragsnet.errors import FileError
from ragsnet.system.inputs import PathLike

Destination = PathLike | BinaryIO


class StagedFiles:
    """Files that take their real names together, once all of them are written."""

    def __init__(self) -> None:
        self._staged: list[tuple[Path, Path]] = []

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
            for temporary, _final in self._staged:
                temporary.unlink(missing_ok=True)

    @contextmanager
    def open(self, path: PathLike) -> Iterator[BinaryIO]:
        path = Path(path)
        with writing_to(path):
            if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
                with path.open("wb") as stream:
                    yield stream
                return
            final = path.resolve()
            temporary = final.with_name(f".{final.name[:40]}.{os.urandom(8).hex()}.tmp")
            self._staged.append((temporary, final))
            with temporary.open("xb") as stream:
                if final.exists():
                    shutil.copymode(final, temporary)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())  # Network file systems report a full disk only now.

    def _publish(self) -> None:
        for temporary, final in self._staged:
            if temporary.exists():
                with writing_to(final):
                    temporary.replace(final)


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
    """The lower-case suffix of a path, without its dot. A stream has none."""
    is_path = isinstance(destination, str | os.PathLike)
    return Path(str(destination)).suffix[1:].lower() if is_path else ""
