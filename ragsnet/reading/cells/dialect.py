"""Finding the separator, the header and the decimal mark of a text table from its first lines."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ragsnet.errors import DataError
from ragsnet.reading.cells.lines import Line
from ragsnet.reading.cells.notation import (
    MISSING_WORDS,
    Notation,
    looks_numeric,
    thousands_pattern,
)
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.vocabulary import is_id_heading, is_sample_annotation, is_trait

SEPARATORS = {"\t": "TSV", ";": "semicolon-separated", ",": "CSV", " ": "space-separated"}
SAMPLE_LINES = 200
_LINES_TO_CLASSIFY = 40
_PEEK_BYTES = 4000
SAMPLE_COLUMNS = 60


def split(text: str, separator: str) -> list[str]:
    """The cells of one line, unquoted and trimmed."""
    return [cell.strip() for cell in _split(text, separator)]


def peek(line: Line, separator: str) -> list[str]:
    """The first cells of a line, however long it is."""
    cells = _split(line.text(_PEEK_BYTES), separator, SAMPLE_COLUMNS)
    if len(line.content) > _PEEK_BYTES and len(cells) <= SAMPLE_COLUMNS:
        cells = _split(line.text(), separator, SAMPLE_COLUMNS)
    return [cell.strip() for cell in cells[:SAMPLE_COLUMNS]]


def count_cells(line: Line, separator: str) -> int:
    return len(_split(line.text(), separator))


def find_separator(lines: Sequence[Line]) -> str:
    """The separator that uncovers most numbers; in a table of words, the most regular one.

    Cells may hold lists of numbers, such as `1;2;3`, which only the header and tabs give away.
    """
    typical = _typical(lines)[-20:]
    texts = [line.text(_PEEK_BYTES) for line in typical]
    top = next((line for line in lines[:SAMPLE_LINES] if line.text(1) != "#"), lines[0])
    has_tabs = all("\t" in text.strip() for text in texts)
    present = [s for s in SEPARATORS if any(s in text for text in texts)]
    candidates = [s for s in present if not (s == " " and has_tabs)]
    if len(candidates) < 2 and candidates != [" "]:
        return next(iter(candidates), "\t")

    def merit(separator: str) -> tuple[bool, bool, float, int]:
        rows = [split(text, separator) for text in texts]
        n_numbers = sum(looks_numeric(cell) for row in rows if len(row) > 1 for cell in row)
        if separator == " ":
            # Spaces also occur inside names and around other separators, so they must win clearly.
            is_clean = all(len(row) > 2 and all(map(_is_value, row[1:])) for row in rows)
            return False, is_clean, n_numbers * (1.01 if is_clean else 0.4), 0
        n_headings = count_cells(top, separator)
        is_tabbed = separator == "\t" and has_tabs and (n_numbers > 0 or n_headings > 1)
        fits_header = n_headings > 1 and count_cells(typical[-1], separator) - n_headings in (0, 1)
        return is_tabbed, fits_header, n_numbers, sum(1 < len(r) == len(rows[-1]) for r in rows)

    return max(dict.fromkeys(["\t", *candidates]), key=merit)


def find_width(lines: Sequence[Line], separator: str) -> int:
    """The usual number of cells in a line."""
    widths = Counter(count_cells(line, separator) for line in _typical(lines)[-7:])
    return max(widths, key=lambda width: (widths[width], width))


def find_numeric_columns(lines: Sequence[Line], separator: str, notation: Notation) -> list[int]:
    """Among the first columns, those that mostly hold numbers."""
    balance: Counter[int] = Counter()
    typical = _typical(lines)
    for line in typical[:: 1 + len(typical) // _LINES_TO_CLASSIFY]:
        for column, cell in enumerate(peek(line, separator)):
            balance[column] += 1 if looks_numeric(cell) else -notation.is_word(cell)
    return [column for column in sorted(balance) if balance[column] > 0]


def find_header(
    lines: Sequence[Line], separator: str, width: int, notation: Notation
) -> tuple[int, bool]:
    """The index of the table's first line, and whether that line is a header.

    Titles and comments are told by leaving most columns empty. Of several full lines of words,
    the header is the one that repeats itself least: the others hold units, classes or groups.
    """
    numeric = find_numeric_columns(lines, separator, notation)
    if not numeric:
        return 0, True
    if (below_margin := _header_below_margin(lines, separator, numeric, notation)) is not None:
        return below_margin, True
    rows = []
    wordy: list[int] = []
    for index, line in enumerate(lines[:SAMPLE_LINES]):
        rows.append(row := peek(line, separator))
        cells = [row[column] for column in numeric if column < len(row) and row[column]]
        if 2 * len(cells) <= len(numeric) and 2 * sum(map(bool, row)) <= min(
            width, numeric[-1] + 1
        ):
            continue
        n_words = sum(map(notation.is_word, cells))
        if 2 * n_words > len(cells):
            wordy.append(index)
        elif not (row[0].startswith("#") and n_words) and not (
            _describes_samples(row[0]) and _has_header_below(lines[index:], separator, notation)
        ):
            break

    def is_full(index: int) -> bool:
        return abs(count_cells(lines[index], separator) - width) <= 1

    def variety(index: int) -> tuple[bool, bool, int]:
        row = rows[index]
        return is_full(index), row[0] != "#" or separator != " ", len(set(row[numeric[0] :]) - {""})

    best = max(wordy, key=variety, default=None)
    if best is not None and (is_full(best) or not rows[best][0].startswith("#")):
        return best, True
    is_short = count_cells(lines[index], separator) == width - 1
    below = [peek(line, separator) for line in lines[index + 1 : SAMPLE_LINES]]
    return index, is_short or _is_numeric_header(rows[index], below, numeric, notation)


def find_notation(lines: Sequence[Line], separator: str, options: ReadOptions) -> Notation:
    """The decimal mark, and whether the other mark may group thousands."""
    if options.decimal:
        return Notation("," if options.decimal == "comma" else ".", True, options.na_values)
    head = lines[:SAMPLE_LINES]
    if not any("," in "".join(peek(line, separator)[1:]) for line in head):
        numbers = (cell for line in head for cell in peek(line, separator)[1:] if "." in cell)
        return Notation(".", any(map(looks_numeric, numbers)), options.na_values)
    cells = [
        (line.number, cell)
        for line in head
        for cell in peek(line, separator)[1:]
        if looks_numeric(cell)
    ]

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


def _split(text: str, separator: str, most: int = -1) -> list[str]:
    if separator == " ":
        text = text.replace("\t", " ").strip()
    if '"' not in text:
        return text.split(None if separator == " " else separator, most)
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # Stray quotes are then ordinary characters.
        return text.split(separator, most)


def _is_value(cell: str) -> bool:
    return looks_numeric(cell) or cell.lower() in MISSING_WORDS


def _typical(lines: Sequence[Line]) -> Sequence[Line]:
    """Lines from the head of the file that are past any preamble."""
    head = lines[:SAMPLE_LINES]
    return [line for line in head if line.text(1) != "#"][len(head) // 3 :] or head


def _header_below_margin(
    lines: Sequence[Line], separator: str, numeric: list[int], notation: Notation
) -> int | None:
    """Lines about the samples may lie above the header, empty where the annotation will be."""
    has_numbers, n_indented = False, 0
    for index, line in enumerate(lines[:_LINES_TO_CLASSIFY]):
        row = peek(line, separator)
        cells = [row[column] for column in numeric if column < len(row)]
        n_words = sum(map(notation.is_word, cells))
        if all(row[:2]) and len(row) > 2:
            is_margin = has_numbers or (n_indented > 1 and len(set(cells)) > 0.7 * len(cells))
            return index if is_margin and 2 * n_words > len(numeric) else None
        n_indented += not any(row[:2]) and sum(map(bool, row)) > 2
        has_numbers |= not any(row[:2]) and 2 * sum(map(looks_numeric, cells)) > len(numeric)
    return None


def _describes_samples(label: str) -> bool:
    return (is_trait(label) or is_sample_annotation(label)) and not is_id_heading(label)


def _has_header_below(lines: Sequence[Line], separator: str, notation: Notation) -> bool:
    """Whether lines such as `Batch` and `Age` lead to a line of different names."""
    for line in lines[:_LINES_TO_CLASSIFY]:
        label, *cells = peek(line, separator)
        if not _describes_samples(label):
            return len(set(cells)) == len(cells) > 2 and all(map(notation.is_word, cells))
    return False


def _is_numeric_header(
    row: list[str], below: list[list[str]], numeric: list[int], notation: Notation
) -> bool:
    """Whether a line of mostly numbers is nevertheless a line of IDs."""
    cells = [row[column] for column in numeric if column < len(row)]
    if any(map(notation.is_word, cells)):
        return True
    if is_id_heading(row[0]) or (not row[0] and all(other[0] for other in below)):
        return True
    if not all(map(str.isdecimal, cells)) or len(set(cells)) < len(cells):
        return False
    if any(cell.startswith("0") and cell != "0" for cell in cells):
        return True
    others = [other[column] for other in below for column in numeric if column < len(other)]
    return 2 * sum(map(str.isdecimal, others)) < len(others)
