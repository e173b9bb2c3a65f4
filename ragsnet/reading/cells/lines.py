"""Text in any encoding, as numbered lines of UTF-8."""

import codecs
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ragsnet.errors import DataError, UsageError
from ragsnet.messages import Remarks
from ragsnet.reading.cells.grid import MAX_ROWS_OR_COLUMNS, check_dimensions
from ragsnet.reading.cells.r_data import R_MAGIC
from ragsnet.reading.names import most
from ragsnet.system import arrow

# Other things that users mistake for tables.
_UNREADABLE = {
    R_MAGIC: "it is an R data file. In R, save this table with write.csv.",
    (b"%%MatrixMarket",): "it is a Matrix Market file, which has no names. Give the folder that "
    "holds it with its barcodes and features.",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<?xml"): "it is a web page or XML, not a table.",
    (b"version https://git-lfs",): "it is a Git LFS pointer. Fetch the data with git lfs pull.",
    (b"MATLAB ",): "it is a MATLAB file. In MATLAB, save the matrix with writetable.",
    (b'{"', b"{\n", b"{\r", b"[{"): "it is JSON, but no BIOM table. Save the matrix as CSV.",
}
_HAS_CONTENT = re.compile(rb'[^\s,;"]')
_LONE_RETURN = re.compile(rb"\r(?!\n)")
_BREAK_IN_QUOTES = re.compile(rb'(^|[\t,;])"([^"]|"")*$')
_MOST_LINES_IN_A_CELL = 50  # A quote that is not closed by then was an ordinary character.
HEAD_LINES = 260  # From which a layout is judged. SomaScan's preamble alone takes 65.
_SNIFFED_BYTES = 4096  # A page, which bounds the time.
_STRAY_ZEROS = 8  # Damaged text has a few zero bytes; a binary file has one in 256, or 16.


class Line(NamedTuple):
    """One record of a text, with its number for messages."""

    number: int
    content: memoryview
    start: int
    """Where it begins in the text."""

    def text(self, limit: int | None = None) -> str:
        return bytes(self.content[:limit]).decode(errors="ignore")


def decoded_text(data: bytes, encoding: str | None, remarks: Remarks) -> bytes:
    """The text as UTF-8 in which every line ends with a line feed."""
    for signatures, explanation in _UNREADABLE.items():
        if data.startswith(signatures):
            raise DataError(explanation)
    if encoding := encoding or _wide_encoding(data):
        data = _transcode(data, encoding)
    elif data[:_SNIFFED_BYTES].count(0) > _STRAY_ZEROS:
        raise DataError("it is a binary file in no format that ragsnet reads. Save it as CSV.")
    elif not (data.isascii() or _is_utf8(data)):
        data = _transcode(data, "cp1252")
        found = re.search(rb"\w{0,20}[\x80-\xff][\w\x80-\xff]{0,40}", data)
        remarks.warnings.append(
            "The file is not UTF-8, so it was read as Windows-1252. If "
            f"{found[0].decode(errors='ignore') if found else ''!r} looks wrong, give --encoding."
        )
    return _LONE_RETURN.sub(b"\n", data) if b"\r" in data else data


def read_lines(data: bytes, limit: int = MAX_ROWS_OR_COLUMNS + 1) -> list[Line]:
    """The lines of decoded text that hold anything. They share its bytes."""
    view = memoryview(data)
    lines: list[Line] = []
    number = 1
    start = len(codecs.BOM_UTF8) if data.startswith(codecs.BOM_UTF8) else 0
    while start < len(data) and len(lines) < limit:
        end = _end_of_line(data, start)
        last_quote = data.rfind(b'"', start, end)
        is_open = last_quote >= 0 and data.count(b'"', start, last_quote + 1) % 2
        if is_open := is_open and _BREAK_IN_QUOTES.search(data[start:end]) is not None:
            end = closing_line(data, end)
        if _HAS_CONTENT.search(data, start, end):
            lines.append(Line(number, view[start : end - (data[end - 1] == ord("\r"))], start))
        number += 1 + (data.count(b"\n", start, end) if is_open else 0)
        start = end + 1
        if number > MAX_ROWS_OR_COLUMNS:
            check_dimensions(number, 0)
    return lines


def closing_line(data: bytes, line_end: int) -> int:
    """The end of the line that closes the quote left open on this one; failing that, its own."""
    end = line_end
    for _ in range(_MOST_LINES_IN_A_CELL):
        end = _end_of_line(data, end + 1)
        if data.count(b'"', line_end, end) % 2:
            return end
    return line_end


def _end_of_line(data: bytes, start: int) -> int:
    end = data.find(b"\n", start)
    return len(data) if end < 0 else end


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero byte of each Latin letter.
    head = np.frombuffer(data[:_SNIFFED_BYTES], np.uint8) == 0
    if (is_little := most(head[1::2])) != most(head[::2]):
        return "utf-16-le" if is_little else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        arrow.from_offsets(data, np.array([0, len(data)])).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _transcode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        raise UsageError(f"--encoding {encoding} is unknown. Try utf-8, cp1252 or gbk.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(
            f"line {line} is not valid {encoding} text. If the file is whole, name its encoding "
            "with --encoding."
        ) from error
