"""Finding the line of a text table that names its columns."""

from collections.abc import Sequence
from itertools import takewhile

from ragsnet.reading.cells.dialect import count_cells, find_numeric_columns, find_width, peek
from ragsnet.reading.cells.lines import HEAD_LINES, Line
from ragsnet.reading.cells.notation import Notation, is_numeral
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.names import FEWEST_SAMPLES, MAJORITY, are_mostly_distinct, most


def find_header(lines: Sequence[Line], separator: str, notation: Notation) -> tuple[int, bool]:
    """The index of the table's first line, and whether that line is a header.

    Titles and comments are told by leaving most columns empty. Of several full lines of words,
    the header is the one that repeats itself least: the others hold units, classes or groups.
    """
    if not (numeric := find_numeric_columns(lines, separator, notation)):
        return 0, True
    width = find_width(lines, separator)
    rows = [peek(line, separator) for line in lines[:HEAD_LINES]]
    if (below_margin := _header_below_margin(rows, numeric, notation)) is not None:
        return below_margin, True
    wordy: list[int] = []
    last_comment = len(list(takewhile(lambda row: row[0].startswith("#"), rows))) % len(rows) - 1
    for index, row in enumerate(rows):
        cells = [row[column] for column in numeric if column < len(row) and row[column]]
        n_filled, is_comment = sum(map(bool, row)), row[0].startswith("#")
        if max(len(cells) / len(numeric), n_filled / min(width, numeric[-1] + 1)) <= MAJORITY:
            continue
        if most(map(notation.is_word, cells)):
            wordy.append(index)
        elif is_comment and (any(map(notation.is_word, cells)) or index < last_comment):
            continue
        elif not _leads_to_header(rows[index:], notation):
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
    return index, is_short or _is_numeric_header(rows[index], rows[index + 1 :], numeric, notation)


def _header_below_margin(
    rows: Sequence[list[str]], numeric: list[int], notation: Notation
) -> int | None:
    """Lines about the samples may lie above the header, empty where the annotation will be."""
    has_numbers, n_indented = False, 0
    for index, row in enumerate(rows):
        cells = [(row + [""] * numeric[-1])[column] for column in numeric]
        if all(row[:2]) and row[2:]:
            is_margin = has_numbers or (n_indented > 1 and are_mostly_distinct(cells))
            return index if is_margin and most(map(notation.is_word, cells)) else None
        if not any(row[:2]):
            n_indented += sum(map(bool, row)) >= FEWEST_SAMPLES
            has_numbers |= most(map(is_numeral, cells))
    return None


def _leads_to_header(rows: Sequence[list[str]], notation: Notation) -> bool:
    """Whether lines such as `Batch` and `Age` lead to a line of different names."""
    for index, (label, *cells) in enumerate(rows):
        is_about_samples = vocabulary.is_trait(label) or vocabulary.is_class_label(label)
        if not is_about_samples or vocabulary.is_id_heading(label):
            are_names = len(set(cells)) == len(cells) >= FEWEST_SAMPLES
            return index > 0 and are_names and all(map(notation.is_word, cells))
    return False


def _is_numeric_header(
    row: list[str], below: list[list[str]], numeric: list[int], notation: Notation
) -> bool:
    """Whether a line of mostly numbers is nevertheless a line of IDs."""
    cells = [row[column] for column in numeric if column < len(row)]
    if any(map(notation.is_word, cells)):
        return True
    if vocabulary.is_id_heading(row[0]) or (not row[0] and all(other[0] for other in below)):
        return True
    if not all(map(str.isdecimal, cells)) or len(set(cells)) < len(cells):
        return False
    if any(cell.startswith("0") and cell != "0" for cell in cells):
        return True
    others = [other[column] for other in below for column in numeric if column < len(other)]
    return most(not cell.isdecimal() for cell in others)
