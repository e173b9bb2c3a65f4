"""The standard streams, in whatever state a shell or a scheduler hands them over."""

import contextlib
import io
import os
import sys
from collections.abc import Callable
from typing import Any

_OUTPUT, _ERROR = 1, 2


def prepare(before_output: Callable[[], None]) -> None:
    """Make a failure to write a result an error, and a failure to write a message none."""
    # A closed descriptor would be given to the next file opened, with all that is sent to it.
    for descriptor in (0, _OUTPUT, _ERROR):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, os.O_RDONLY)
    # Buffered even under PYTHONUNBUFFERED, as only a buffer goes on after a partial write.
    sys.stdout = _as_text(_Results(before_output), sys.stdout, line_buffering=os.isatty(_OUTPUT))
    sys.stderr = _as_text(_Messages(_ERROR, "w", closefd=False), sys.stderr, line_buffering=True)


def discard_output() -> None:
    """Keep Python from flushing into a closed pipe or a full disk as it exits."""
    if isinstance(getattr(sys.stdout.buffer, "raw", None), _Results):
        os.dup2(os.open(os.devnull, os.O_WRONLY), _OUTPUT)


class _Results(io.FileIO):
    def __init__(self, before_output: Callable[[], None]) -> None:
        super().__init__(_OUTPUT, "w", closefd=False)
        self._before_output = before_output

    def write(self, data: Any) -> int:
        self._before_output()
        return super().write(data)


class _Messages(io.FileIO):
    def write(self, data: Any) -> int:
        with contextlib.suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


def _as_text(raw: io.FileIO, original: object, line_buffering: bool) -> io.TextIOWrapper:
    encoding = getattr(original, "encoding", None)
    return io.TextIOWrapper(
        io.BufferedWriter(raw), encoding, "backslashreplace", line_buffering=line_buffering
    )
