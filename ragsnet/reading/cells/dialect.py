"""Finding the separator, the width and the decimal mark of a text table from its first lines."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ragsnet.arrays import spread
from ragsnet.errors import DataError
from ragsnet.reading.cells.lines import HEAD_LINES, Line
from ragsnet.reading.cells.notation import MISSING_WORDS, Notation, is_numeral, thousands_pattern
from ragsnet.reading.options import ReadOptions

SEPARATORS = {"\t": "TSV", ";": "semicolon-separated", ",": "CSV", " ": "space-separated"}
_TYPICAL_LINES = 20  # That vote on the separator, the width and each column, which bounds the time.
_PREAMBLE_PARTS = 3  # Any preamble ends in the first of so many: SomaScan's takes 65 lines of 260.
_FEWEST_SPACED = 3  # Cells in a line. With two, `Sample 1` would pass for a name and a value.
PEEKED_COLUMNS = 60  # Annotation lies within them: MS-DIAL writes 31 columns of it.
_PEEK_BYTES = 4000  # Bounds the time: so many cells rarely take more, and then all are read.


def split(text: str, separator: str) -> list[str]:
    """The cells of one line, unquoted and trimmed."""
    return [cell.strip() for cell in _split(text, separator)]


def peek(line: Line, separator: str) -> list[str]:
    """The first cells of a line, however long it is."""
    cells = _split(line.text(_PEEK_BYTES), separator, PEEKED_COLUMNS)
    if len(line.content) > _PEEK_BYTES and len(cells) <= PEEKED_COLUMNS:
        cells = _split(line.text(), separator, PEEKED_COLUMNS)
    return [cell.strip() for cell in cells[:PEEKED_COLUMNS]]


def count_cells(line: Line, separator: str) -> int:
    """How many cells a whole line has."""
    return len(_split(line.text(), separator))


def guess_separator(lines: Sequence[Line]) -> str:
    """The separator that uncovers most numbers; in a table of words, the most regular one.

    Cells may hold lists of numbers, such as `1;2;3`, which only the header and tabs give away.
    """
    typical = _typical(lines)
    texts = [line.text(_PEEK_BYTES) for line in typical]
    top = next((line for line in lines[:HEAD_LINES] if line.text(1) != "#"), lines[0])
    has_tabs = all("\t" in text.strip() for text in texts)
    present = [s for s in SEPARATORS if any(s in text for text in texts)]
    candidates = [s for s in present if not (s == " " and has_tabs)]
    if len(candidates) <= 1 and candidates != [" "]:
        return next(iter(candidates), "\t")

    def merit(separator: str) -> tuple[bool, bool, int, int]:
        rows = [split(text, separator) for text in texts]
        n_numbers = sum(is_numeral(cell) for row in rows if len(row) > 1 for cell in row)
        if separator == " ":
            # Spaces also occur inside names and around other separators, so they must win clearly.
            words = (cell.lower() for row in rows for cell in row[1:] if not is_numeral(cell))
            is_clean = min(map(len, rows)) >= _FEWEST_SPACED and set(words) <= set(MISSING_WORDS)
            return False, is_clean, n_numbers + 1 if is_clean else min(n_numbers, 1), 0
        n_headings = count_cells(top, separator)
        is_tabbed = separator == "\t" and has_tabs and (n_numbers > 0 or n_headings > 1)
        fits_header = n_headings > 1 and count_cells(typical[-1], separator) - n_headings in (0, 1)
        return is_tabbed, fits_header, n_numbers, sum(1 < len(r) == len(rows[-1]) for r in rows)

    return max(dict.fromkeys(["\t", *candidates]), key=merit)


def find_width(lines: Sequence[Line], separator: str) -> int:
    """The usual number of cells in a line."""
    widths = Counter(count_cells(line, separator) for line in _typical(lines))
    return max(widths, key=lambda width: (widths[width], width))


def find_numeric_columns(lines: Sequence[Line], separator: str, notation: Notation) -> list[int]:
    """Among the first columns, those that mostly hold numbers."""
    balance: Counter[int] = Counter()
    for line in _typical(lines):
        for column, cell in enumerate(peek(line, separator)):
            balance[column] += 1 if is_numeral(cell) else -notation.is_word(cell)
    return [column for column in sorted(balance) if balance[column] > 0]


def find_notation(lines: Sequence[Line], separator: str, options: ReadOptions) -> Notation:
    """The decimal mark, and whether the other mark may group thousands."""
    if options.decimal:
        return Notation("," if options.decimal == "comma" else ".", True, options.na_values)
    head = lines[:HEAD_LINES]
    cells = [(line.number, cell) for line in head for cell in peek(line, separator)[1:]]
    if not any("," in cell for _, cell in cells):  # The usual case, in which one number settles it.
        return Notation(".", any("." in c and is_numeral(c) for _, c in cells), options.na_values)
    cells = [(number, cell) for number, cell in cells if is_numeral(cell)]

    def n_decimals(mark: str) -> int:
        pattern = re.compile(thousands_pattern(mark))
        return sum(mark in cell and not pattern.match(cell) for _, cell in cells)

    with_comma = [(number, cell) for number, cell in cells if "," in cell]
    n_points = sum("." in cell and cell.rfind(".") > cell.rfind(",") for _, cell in cells)
    if n_decimals(",") > n_decimals(".") or (with_comma and separator == ";" and not n_points):
        is_grouped = any("." in cell for _, cell in with_comma)
        return Notation(",", is_grouped, options.na_values)
    if with_comma and not n_points:
        number, cell = with_comma[0]
        raise DataError(
            f"line {number}: the comma in {cell} could mark decimals or thousands. "
            "Give --decimal comma or --decimal point."
        )
    return Notation(".", n_points > 0, options.na_values)


def _split(text: str, separator: str, limit: int = -1) -> list[str]:
    if separator == " ":
        text = text.replace("\t", " ").strip()
    if '"' not in text:
        return text.split(None if separator == " " else separator, limit)
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # Stray quotes are then ordinary characters.
        return text.split(separator, limit)


def _typical(lines: Sequence[Line]) -> Sequence[Line]:
    """Lines from the head of the file past any preamble."""
    head = lines[:HEAD_LINES]
    body = [line for line in head if line.text(1) != "#"][len(head) // _PREAMBLE_PARTS :] or head
    return [body[index] for index in spread(len(body), _TYPICAL_LINES)]
