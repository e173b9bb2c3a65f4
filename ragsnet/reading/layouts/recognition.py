"""Finding the declared kind of a table from its headings.

The letters of a line rule nearly every kind out, so a plain matrix is never split for this.
"""

import string
from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.lines import HEAD_LINES, Line
from ragsnet.reading.layouts.declarations import Long, PerSample, Wide
from ragsnet.reading.names import heading_key

Layout = TypeVar("Layout", bound=Wide | Long | PerSample)

_NOT_LETTERS = bytes(set(range(256)) - set(string.ascii_letters.encode()))
# A header among the first lines may be long. Searching only the start of the rest bounds the time.
_FIRST_LINES, _BYTES_OF_FIRST, _BYTES_OF_LATER = 5, 20_000, 1500


class Match(NamedTuple, Generic[Layout]):
    """A declared kind, and where it was found."""

    layout: Layout
    line: int
    """The index of the line that has the signs."""
    separator: str


def recognise(lines: Sequence[Line], layouts: Iterable[Layout]) -> Match[Layout] | None:
    """The first of the layouts whose signs are in one of the first lines."""
    letters = [
        _letters(bytes(line.content[: _BYTES_OF_FIRST if n < _FIRST_LINES else _BYTES_OF_LATER]))
        for n, line in enumerate(lines[:HEAD_LINES])
    ]
    everything = b" ".join(letters)
    for layout in layouts:
        if not _may_have(everything, layout.signature):
            continue
        corners = layout.corner if isinstance(layout, Wide) else ()
        cornered = {n for n, own in enumerate(letters) for c in corners if _may_have(own, [c])}
        for index, own in enumerate(letters):
            if not _may_have(own, layout.signature) or (corners and not cornered - {index}):
                continue
            for separator in "\t,;":
                cells = dialect.split(lines[index].text(_BYTES_OF_FIRST), separator)
                # An ADAT file lists its headings once before its table.
                is_header = cells[2:] and cells[0] != "!Name"
                if is_header and {*map(heading_key, layout.signature)} <= {
                    *map(heading_key, cells)
                }:
                    return Match(layout, index, separator)
    return None


def recognise_header(header: Sequence[str], layouts: Iterable[Layout]) -> Layout | None:
    """The same for a table that has just one line of headings."""
    keys = set(map(heading_key, header))
    flat = (layout for layout in layouts if not (isinstance(layout, Wide) and layout.corner))
    return next((layout for layout in flat if {*map(heading_key, layout.signature)} <= keys), None)


def _may_have(letters: bytes, signature: Iterable[str]) -> bool:
    return all(_letters(sign.encode()) in letters for sign in signature)


def _letters(text: bytes) -> bytes:
    return text.translate(None, _NOT_LETTERS).lower()
