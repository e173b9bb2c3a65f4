"""Settling what a typed sample sheet leaves open, and saying how each odd cell is read."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing.columns import holds_measurements
from ragsnet.preparing.sheet_cells import (
    Columns,
    are_alike,
    is_missing,
    narrow,
    numbers_of,
    quantities,
    spelling_key,
    usual_unit,
)
from ragsnet.reading import MISSING_WORDS, Matrix

_GENOTYPE = re.compile(r"(([a-z])/?\2)+")
_MISSING_CODE = re.compile(r"-1|-?(9+[789]?|7{2,}|8{2,})")
"""The numbers that SPSS, REDCap and survey codebooks put for a missing value."""
_FAR = 2  # A true value is seldom twice the next largest, and then seldom a row of nines.
_MOST_LISTED = 12  # Columns in one message, which then fills a few lines.


def cleaned(sheet: Columns, table: Matrix, remarks: Remarks) -> Columns:
    """With one spelling for each level and one meaning for each cell, read as the table was."""
    typed = {h: cells for h, cells in sheet.items() if not are_alike(cells, table.sample_names)}
    columns = _without(table.provenance.na_values, typed, remarks)
    numeric: Columns = {h: cells for h, cells in columns.items() if holds_measurements(cells)}
    numeric = _with_decimal_points(numeric, table.provenance.reading.get("decimal"), remarks)
    _remark_on_numbers(numeric, remarks)
    _remark_on_missing_codes(columns, remarks)
    levels = {h: _one_spelling(h, c, remarks) for h, c in columns.items() if h not in numeric}
    return {**sheet, **numeric, **levels}


def _without(na_values: Collection[str], columns: Columns, remarks: Remarks) -> Columns:
    """The columns, blank where they hold one of the user's words or numbers for a gap."""
    words, codes = set(map(spelling_key, na_values)), set(numbers_of(na_values).values())

    def marked(cells: Sequence[str]) -> set[str]:
        numbers = numbers_of(cells) if codes else {}
        found = {c for c in set(cells) if spelling_key(c) in words or numbers.get(c) in codes}
        # A 0 that marks a gap in the data is, among levels, a control or a time.
        return {cell for cell in found if numbers.get(cell) != 0 or holds_measurements(cells)}

    def is_unusual_gap(heading: str, cell: str) -> bool:
        return (cell in blanked[heading] or is_missing(cell)) and cell.lower() not in MISSING_WORDS

    blanked = {heading: marked(cells) for heading, cells in columns.items()}
    if unusual := _tally(columns, is_unusual_gap):
        remarks.notes.append(f"Took as missing in the sample sheet: {unusual}.")
    return {h: ["" if c in blanked[h] else c for c in cells] for h, cells in columns.items()}


def _with_decimal_points(columns: Columns, decimal: str | None, remarks: Remarks) -> Columns:
    """`1,200` means what its column's numbers show, else --decimal, else the other columns."""
    marks = {h: {c: q.mark for c, q in quantities(cells).items()} for h, cells in columns.items()}
    shown = {heading: _commonest(its.values()) or decimal for heading, its in marks.items()}
    of_sheet = _commonest(mark for its in marks.values() for mark in its.values())

    def is_guessed(heading: str, cell: str) -> bool:
        return not shown[heading] and "," in cell and marks[heading].get(cell) == "either"

    def settled(heading: str, cell: str) -> str:
        if (shown[heading] or of_sheet) != "comma":
            return cell
        is_open = marks[heading].get(cell) == "either"
        return narrow(cell).replace(".", "").replace(",", ".") if is_open else narrow(cell)

    if of_sheet != "comma" and (guessed := _tally(columns, is_guessed)):
        remarks.warnings.append(
            f"Took the sample sheet's commas to mark thousands: {guessed}. If they mark decimals, "
            "give --decimal comma."
        )
    return {h: [settled(h, cell) for cell in cells] for h, cells in columns.items()}


def _commonest(marks: Iterable[str]) -> str | None:
    votes = Counter(marks)
    return "comma" if votes["comma"] > votes["point"] else "point" if votes["point"] else None


def _remark_on_numbers(columns: Columns, remarks: Remarks) -> None:
    found = {heading: quantities(cells) for heading, cells in columns.items()}
    numbers = {heading: numbers_of(cells) for heading, cells in columns.items()}

    def is_worded(heading: str, cell: str) -> bool:
        if cell not in numbers[heading] or found[heading][cell].is_bound:
            return False
        return bool(found[heading][cell].unit) or narrow(cell)[0] not in "0123456789+-−.,"

    if worded := _tally(columns, is_worded):
        units = {heading: usual_unit(found[heading].values()) for heading in columns}
        remarks.notes.append(
            f"Read as numbers in the sample sheet: {worded}."
            + "".join(f" {heading} is in {unit}." for heading, unit in units.items() if unit)
        )
    if bounds := _tally(columns, lambda h, cell: cell in numbers[h] and found[h][cell].is_bound):
        remarks.warnings.append(
            f"The sample sheet has bounds in place of values: {bounds}. Each counts as its limit; "
            "to leave one out instead, give it to --na-value."
        )
    if words := _tally(columns, lambda h, cell: cell not in numbers[h] and not is_missing(cell)):
        remarks.warnings.append(
            f"The sample sheet has text among numbers, which counts as missing: {words}. "
            "Correct it, or give it to --na-value."
        )


def _remark_on_missing_codes(columns: Columns, remarks: Remarks) -> None:
    codes = {heading: _missing_codes(cells) for heading, cells in columns.items()}
    if seen := _tally(columns, lambda heading, cell: cell in codes[heading]):
        numbers = sorted({int(float(cell)) for cells in codes.values() for cell in cells})
        options = (f"--na-value {number}" for number in numbers)
        remarks.warnings.append(
            f"The sample sheet has numbers that lie far from all others: {seen}. If they stand "
            f"for missing values, give {' '.join(options)}."
        )


def _missing_codes(cells: Sequence[str]) -> set[str]:
    """Codes that are negative among positive numbers, or far larger than any other number."""
    suspects = {cell for cell in set(cells) if _MISSING_CODE.fullmatch(cell.removesuffix(".0"))}
    numbers = numbers_of(cells) if suspects else {}
    rest = [number for cell, number in numbers.items() if cell not in suspects]
    if len(rest) < 2 or set(numbers.values()) == {-1, 0, 1}:  # Levels may well be coded so.
        return set()
    reach = _FAR * max(map(abs, rest))
    lowest = 0 if min(rest) >= 0 else -reach
    return {cell for cell in suspects if not lowest <= numbers[cell] <= reach}


def _one_spelling(heading: str, cells: Sequence[str], remarks: Remarks) -> Sequence[str]:
    """Cells that differ only in case or spacing take their commonest spelling."""
    spellings = defaultdict(list)
    for cell, _ in sorted(Counter(cells).items(), key=lambda item: (-item[1], item[0])):
        spellings[spelling_key(cell)].append(cell)
    known = {key: group for key, group in spellings.items() if not is_missing(key)}
    if not (rivals := [group for group in known.values() if len(group) > 1]):
        return cells
    named = listed([" / ".join(map(repr, group)) for group in rivals], 3)
    is_mixed = (not (c.isupper() or c.islower()) for group in known.values() for c in group)
    if all(map(_GENOTYPE.fullmatch, known)) and any(is_mixed):  # AA, Aa and aa are three levels.
        remarks.notes.append(f"In the sample sheet's {heading}, kept apart as genotypes: {named}.")
        return cells
    remarks.notes.append(
        f"In the sample sheet's {heading}, took as one level what differs only in case or spacing: "
        f"{named}. If they do differ, rename them."
    )
    return [spellings[spelling_key(cell)][0] for cell in cells]


def _tally(columns: Columns, is_meant: Callable[[str, str], bool]) -> str:
    """Such as "17 values of crp ('<0.3')", for each column that has any of the cells meant."""
    parts = []
    for heading, cells in columns.items():
        if meant := [cell for cell in cells if is_meant(heading, cell)]:
            shown = listed(list(map(repr, dict.fromkeys(meant))), 3)
            parts.append(f"{counted(len(meant), 'value')} of {listed([heading])} ({shown})")
    more = len(parts) - _MOST_LISTED
    return "; ".join(parts[:_MOST_LISTED]) + (f"; and {more:,} more columns" if more > 0 else "")
