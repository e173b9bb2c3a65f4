"""The errors that ragsnet raises. Each message is written for the person who ran it."""

from collections.abc import Iterator
from contextlib import contextmanager


class RagsnetError(Exception):
    """Base of every expected failure."""

    file: str | None = None


class DataError(RagsnetError, ValueError):
    """An input is damaged, ambiguous or unfit for the analysis."""


class FileError(RagsnetError, OSError):
    """A file or a scheduler could not be reached, read or written."""


class UsageError(RagsnetError, ValueError):
    """An option is out of range or contradicts another."""


class LimitError(RagsnetError, MemoryError):
    """The work exceeds the available memory or a stated limit."""


class MissingExtraError(RagsnetError, ImportError):
    """An optional dependency is not installed."""


@contextmanager
def needing_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import into advice on what to install."""
    try:
        yield
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the {extra} extra. In the ragsnet source folder, "
            f'run: pip install ".[{extra}]"'
        ) from error


@contextmanager
def about(name: str) -> Iterator[None]:
    """Name the file in any complaint about its contents, unless another file is named already."""
    try:
        yield
    except (DataError, LimitError) as error:
        if error.file is None:
            error.file, error.args = name, (f"{name}: {error}",)
        raise


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Report whatever a third-party decoder raises on bad bytes as a damaged file."""
    try:
        yield
    except (RagsnetError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a Rust decoder is not an Exception.
        reason = str(error).strip().partition("\n")[0][:200] or type(error).__name__
        raise DataError(
            f"this {kind} is damaged or cut off ({reason}). Copy or write it again."
        ) from error
