"""What the text in a cell means: a number, a missing value or a word."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ragsnet.arrays import Floats, Mask
from ragsnet.system import arrow

MISSING_WORDS = (
    *("", "na", "n/a", "nan", "-nan", "null", "none", "<na>", "-", "--", ".", "?"),
    *("#n/a", "#na", "#div/0!", "#value!", "#num!", "#ref!", "#null!", "#name?"),
)
_NUMBER = r"^[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)$"
_NUMBER_WITH_ANY_MARK = re.compile(
    r"[-+−]?((\d{1,3}([.,\xa0\u202f]\d{3})+|\d+)([.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?|[-+−]?inf(inity)?",
    re.IGNORECASE,
)
_FAILED_MEASUREMENT = re.compile(
    r"""[<>≤≥~(]?\s*[-+−]?\d[\d.,'\ ]*(e[-+]?\d+)?\s*[%)*-]?  # <0.01, 1 234, (5), 40%
    | [-+−]?\d+[.,]\d+\ ?[a-zµ/]{1,6}                       # 1.5 mg/l
    | [<>]?\s*(n\.?[dq]\.?|b[dq]l|blq|[lu]?lo[dq])          # n.d., <LOD
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DIGIT = np.isin(np.arange(256), list(b"0123456789"))
_OPENS_NUMBER = _DIGIT | np.isin(np.arange(256), list(b"-."))


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers."""

    decimal_mark: str = "."
    groups_thousands: bool = False
    missing_words: tuple[str, ...] = ()

    def is_word(self, cell: str) -> bool:
        """True for text that stands for no value, not even a missing or failed one."""
        return not (
            is_numeral(cell) or cell.lower() in self._all_missing_words or looks_measured(cell)
        )

    def parse(self, cells: pa.Array, unlikely: Mask | bool = False) -> tuple[Floats, Mask]:
        """Each cell's number or NaN, and which cells hold words.

        Cells that look like plain numbers are converted in one step, and only the rest are
        cleaned first. `unlikely` marks labels, which could spoil that step.
        """
        plain = _bounded_by_digits(cells) & np.logical_not(unlikely) & (self.decimal_mark == ".")
        try:
            numbers = _convert(cells, plain)
        except pa.ArrowInvalid:
            return self._clean_and_parse(cells)
        is_word = np.zeros(len(cells), bool)
        if len(rest := np.flatnonzero(~plain)):
            others = cells.take(arrow.from_numbers(rest))
            numbers[rest], is_word[rest] = self._clean_and_parse(others)
        return numbers, is_word

    @cached_property
    def _all_missing_words(self) -> set[str]:
        return {*MISSING_WORDS, *(word.strip().lower() for word in self.missing_words)}

    def _clean_and_parse(self, cells: pa.Array) -> tuple[Floats, Mask]:
        cells = pc.ascii_lower(pc.utf8_trim(cells, ' \t"\N{NO-BREAK SPACE}'))
        missing = arrow.to_mask(pc.is_in(cells, arrow.from_texts(list(self._all_missing_words))))
        cells = pc.replace_substring(cells, "−", "-")
        # Only spreadsheets' fixed spaces are sure to stand between thousands.
        cells = pc.replace_substring_regex(cells, "[\xa0\u202f]([0-9]{3})", r"\1")
        thousands_mark = "," if self.decimal_mark == "." else "."
        if self.groups_thousands:
            grouped = pc.match_substring_regex(cells, thousands_pattern(thousands_mark))
            cells = pc.if_else(grouped, pc.replace_substring(cells, thousands_mark, ""), cells)
        foreign = arrow.to_mask(pc.match_substring(cells, thousands_mark))
        cells = pc.replace_substring(cells, self.decimal_mark, ".")
        numeric = arrow.to_mask(pc.match_substring_regex(cells, _NUMBER)) & ~foreign & ~missing
        return _convert(cells, numeric), ~numeric & ~missing


def thousands_pattern(mark: str) -> str:
    """Numbers in which this mark stands between thousands."""
    decimal_mark = "," if mark == "." else "."
    return rf"^[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{decimal_mark}]\d*)?$"


def is_numeral(cell: str) -> bool:
    """True for a number in any notation."""
    return _NUMBER_WITH_ANY_MARK.fullmatch(cell) is not None


def looks_measured(cell: str) -> bool:
    """True for text such as `<0.01` or `n.d.`, which stands for a value and is no label."""
    return _FAILED_MEASUREMENT.fullmatch(cell) is not None


def remedy_for(word: str) -> str:
    """What to do about text among numbers."""
    if is_numeral(word) and word.isascii():
        return "Give --decimal comma or --decimal point, and use one notation throughout"
    return f"If it means a missing value, give --na-value {word!r}"


def _bounded_by_digits(cells: pa.Array) -> Mask:
    _, offsets, data = cells.buffers()
    if not data:
        return np.zeros(len(cells), bool)
    bounds = np.frombuffer(offsets, np.int64, len(cells) + 1, 8 * cells.offset)
    characters = np.frombuffer(data, np.uint8)
    opens = _OPENS_NUMBER.take(characters.take(bounds[:-1], mode="clip"))
    closes = _DIGIT.take(characters.take(bounds[1:] - 1, mode="clip"))
    return opens & closes & (bounds[1:] > bounds[:-1])


def _convert(cells: pa.Array, chosen: Mask) -> Floats:
    """Convert the chosen cells, by marking the others null; that copies no text."""
    bits = np.packbits(np.concatenate([np.zeros(cells.offset, bool), chosen]), bitorder="little")
    buffers = [pa.py_buffer(bits), *cells.buffers()[1:]]
    masked = pa.Array.from_buffers(cells.type, len(cells), buffers, offset=cells.offset)
    return np.require(arrow.to_floats(masked), requirements="W")
