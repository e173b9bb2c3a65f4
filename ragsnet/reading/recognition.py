"""Finding the declared kind of a table from its headings."""

import string
from collections.abc import Sequence
from typing import NamedTuple

from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.formats import TABLES
from ragsnet.reading.layouts.declarations import Long, Wide, has_signs

HEAD_LINES = 260
_NOT_LETTERS = bytes(set(range(256)) - set(string.ascii_letters.encode()))
_FIRST_LINES, _BYTES_OF_FIRST, _BYTES_OF_LATER = 5, 20_000, 1500


class Match(NamedTuple):
    layout: Wide | Long
    header: int
    """The index of the header among the lines."""
    separator: str


def recognise_header(header: Sequence[str]) -> Wide | Long | None:
    letters = _letters("".join(header[:500]).encode())
    flat = (layout for layout in TABLES if not (isinstance(layout, Wide) and layout.corner))
    return next(
        (one for one in flat if _may_have(letters, one.signs) and has_signs(header, one.signs)),
        None,
    )


def recognise(lines: Sequence[Line]) -> Match | None:
    """Letters alone rule nearly everything out, so a plain matrix is never split for this."""
    letters = [
        _letters(
            bytes(line.content[: _BYTES_OF_FIRST if index < _FIRST_LINES else _BYTES_OF_LATER])
        )
        for index, line in enumerate(lines[:HEAD_LINES])
    ]
    everything = b" ".join(letters)
    for layout in TABLES:
        corners = layout.corner if isinstance(layout, Wide) else ()
        if not _may_have(everything, layout.signs):
            continue
        if corners and not any(_may_have(everything, [corner]) for corner in corners):
            continue
        for index in (i for i, own in enumerate(letters) if _may_have(own, layout.signs)):
            for separator in "\t,;":  # An ADAT file lists its headings once before its table.
                cells = dialect.split(lines[index].text(_BYTES_OF_FIRST), separator)
                if len(cells) > 2 and has_signs(cells, layout.signs) and cells[0] != "!Name":
                    return Match(layout, index, separator)
    return None


def _letters(text: bytes) -> bytes:
    return text.translate(None, _NOT_LETTERS).lower()


def _may_have(letters: bytes, signs: Sequence[str]) -> bool:
    return all(_letters(sign.encode()) in letters for sign in signs)
