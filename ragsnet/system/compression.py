"""gzip, bzip2, xz and zstd: read by content to the last byte, and written by suffix."""

import importlib
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Protocol

from ragsnet.errors import LimitError, decoding

_FEED = 1 << 16
_PIECE = 1 << 22
_PADDING = re.compile(rb"\0*")
_BGZIP_BLOCK = re.compile(rb"\x1f\x8b\x08\x04.{8}BC\x02\0", re.DOTALL)
_PZSTD_PREFACE = b"\x50\x2a\x4d\x18\x04\0\0\0"


class Compressor(Protocol):
    def compress(self, data: bytes | memoryview, /) -> bytes: ...
    def flush(self) -> bytes: ...


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


@dataclass(frozen=True)
class Codec:
    name: str
    suffix: str
    magic: bytes
    """A regular expression for the first bytes."""
    compressor: Callable[[], Compressor]
    decompressor: Callable[[], _Decompressor]

    def expand(self, data: bytes) -> Iterator[tuple[bytes, int]]:
        """Pieces of the content, each with the number of stored bytes read so far.

        A file is any number of streams, with zeros between or after them. The libraries' own
        readers refuse the zeros, or stop in silence at the first thing that is no stream.
        """
        position = 0
        while position < len(data):
            start, decompressor, is_empty = position, self.decompressor(), True
            while not decompressor.eof:
                fed = data[position : position + _FEED] if decompressor.needs_input else b""
                position += len(fed)
                with decoding(f"{self.name} file"):
                    piece = _decompress(decompressor, fed)
                    if not (piece or fed or decompressor.eof) and position == len(data):
                        raise EOFError("it ends in the middle of a stream")
                is_empty = is_empty and not piece
                yield piece, position
            padding = _PADDING.match(data, position - len(decompressor.unused_data))
            assert padding
            position = padding.end()

        # Cut between two streams, a file looks whole, unless its writer promised another.
        with decoding(f"{self.name} file"):
            if _BGZIP_BLOCK.match(data, start) and not is_empty:
                raise EOFError("it lacks the empty block with which bgzip ends a file")
            if data.startswith(_PZSTD_PREFACE, start):
                raise EOFError("its last frame is announced but absent")


def _decompress(decompressor: _Decompressor, data: bytes) -> bytes:
    try:
        return decompressor.decompress(data, _PIECE)
    except Exception as error:
        if "not enough memory" in str(error):  # How zstd says that its window does not fit.
            raise LimitError(
                "there is too little memory to decompress it. Run `zstd -d --long=31` on it first."
            ) from error
        raise


class _Inflater:
    """zlib's decompressor, behaving like the other three."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(wbits=31)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        piece = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = not self._zlib.unconsumed_tail
        return piece


def _library(name: str) -> ModuleType:
    """Imported when needed, as a Python that was built without one should still run."""
    if name == "zstd":
        name = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    return importlib.import_module(name)


def _zstd_compressor() -> Compressor:
    zstd = _library("zstd")
    compressor: Compressor = zstd.ZstdCompressor(
        options={zstd.CompressionParameter.checksum_flag: 1}
    )
    return compressor


def _zstd_decompressor() -> _Decompressor:
    zstd = _library("zstd")
    window = zstd.DecompressionParameter.window_log_max  # `zstd --long` passes the default.
    decompressor: _Decompressor = zstd.ZstdDecompressor(options={window: window.bounds()[1]})
    return decompressor


# Low levels, as tables of numbers gain little from more effort.
CODECS = (
    Codec("gzip", "gz", rb"\x1f\x8b", lambda: zlib.compressobj(3, wbits=31), _Inflater),
    Codec(
        "bzip2",
        "bz2",
        rb"BZh[1-9](1AY|\x17rE)",
        lambda: _library("bz2").BZ2Compressor(),
        lambda: _library("bz2").BZ2Decompressor(),
    ),
    Codec(
        "xz",
        "xz",
        rb"\xfd7zXZ\0",
        lambda: _library("lzma").LZMACompressor(preset=1),
        lambda: _library("lzma").LZMADecompressor(_library("lzma").FORMAT_XZ),
    ),
    Codec(
        "zstd",
        "zst",
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # A frame, or one to be skipped.
        _zstd_compressor,
        _zstd_decompressor,
    ),
)


def codec_of_content(data: bytes) -> Codec | None:
    return next((codec for codec in CODECS if re.match(codec.magic, data)), None)


def codec_of_name(name: str) -> Codec | None:
    return next((codec for codec in CODECS if name.lower().endswith(f".{codec.suffix}")), None)
