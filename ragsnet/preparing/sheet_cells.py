"""What a typed cell of the sample sheet says: nothing, a word, or a number with its trimmings."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ragsnet.reading import MISSING_WORDS, Notation
from ragsnet.system import arrow

Columns = Mapping[str, Sequence[str]]

_MISSING = frozenset(MISSING_WORDS) - {"none", "-"}  # These two are ordinary levels of a factor.
# As TCGA, the GDC, BioSample and people write it. Brackets and quotes around it are ignored.
_NOT_KNOWN = re.compile(
    r"not[ _](available|applicable|evaluated|reported|collected|provided|recorded|known|done"
    r"|determined|measured)|unknown|unk|missing|no[ _]data|discrepancy|n\.a\.?|n/a|na|--"
)
HOURS_IN = {
    unit: hours
    for units, hours in (
        ("s sec secs second seconds", 1 / 3600),
        ("min mins minute minutes", 1 / 60),
        ("h hr hrs hour hours hpi hpf", 1),
        ("d day days dpi dpf", 24),
        ("w wk wks week weeks", 7 * 24),
        ("mo mos month months", 365.25 * 2),
        ("y yr yrs year years yo", 365.25 * 24),
    )
    for unit in units.split()
}
_QUANTITY = re.compile(
    rf"""(?: (?P<bound>[<>]=?|[≤≥]) | ~ | ≈ | about | around | approx\.? | ca\.? )? \s*
    (?P<number> [-+−]? (?: \d{{1,3}} (?:[\s'’]\d{{3}})+ | [.,]?\d ) [\d.,]* (?:e[-+]?\d\d?)? )
    (?: (?P<or_more>\+)
      # A letter that touches a number is more often part of a name, as in 12A, than a unit.
      | \s* (?P<unit> {"|".join(HOURS_IN)} | [kmnu]?g | [cm]m | [nu]m | [mu]l | [^\x00-\x7f]\S* | %
          | (?<=\s) [a-z]\S* ) (?:\ old)? )?""",
    re.VERBOSE,
)
_EITHER_MARK = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class Quantity(NamedTuple):
    """What `54`, `about 54`, `62 y` or `<0.3` says."""

    number: float
    unit: str
    is_bound: bool
    mark: str
    """The decimal mark that it shows: "point", "comma", "either" as in `1,200`, or none."""

    def in_unit(self, unit: str) -> float:
        """NaN if it is in another unit that cannot be converted."""
        if self.unit in ("", unit):
            return self.number
        return self.number * HOURS_IN.get(self.unit, np.nan) / HOURS_IN.get(unit, np.nan)


def is_missing(cell: str) -> bool:
    text = cell.lower()
    return text in _MISSING or _NOT_KNOWN.fullmatch(text.strip("[]()'")) is not None


def spelling_key(cell: str) -> str:
    """What the spellings of one level have in common."""
    return " ".join(unicodedata.normalize("NFKC", cell).split()).casefold()


def are_alike(cells: Iterable[str], others: Iterable[str]) -> bool:
    """Whether two columns differ in nothing but case and spacing."""
    return all(spelling_key(a) == spelling_key(b) for a, b in zip(cells, others, strict=True))


def narrow(cell: str) -> str:
    """With ASCII in place of the full-width digits and signs of East Asian keyboards."""
    return cell.translate(_FULL_WIDTH)


def quantities(cells: Iterable[str]) -> dict[str, Quantity]:
    """What each distinct cell says, of those that hold a number.

    `1,5` can only have a decimal comma. `1,200` and `1.200` are read with a decimal point.
    """
    matches = {
        cell: match
        for cell in dict.fromkeys(cells)
        if (match := _QUANTITY.fullmatch(narrow(cell).lower()))
    }
    if not matches:
        return {}
    digits = [re.sub(r"[\s'’]", "", match["number"]) for match in matches.values()]
    texts = arrow.from_texts(digits)
    numbers, has_comma = Notation(".", groups_thousands=True).parse(texts)
    if has_comma.any():
        numbers = np.where(has_comma, Notation(",", groups_thousands=True).parse(texts)[0], numbers)
    found = {}
    for (cell, match), text, number, is_comma in zip(
        matches.items(), digits, numbers.tolist(), has_comma, strict=True
    ):
        mark = "comma" if is_comma else "point" if "." in text or "," in text else ""
        mark = "either" if _EITHER_MARK.fullmatch(text) else mark
        is_bound = bool(match["bound"] or match["or_more"])
        found[cell] = Quantity(number, match["unit"] or "", is_bound, mark)
    return {cell: quantity for cell, quantity in found.items() if math.isfinite(quantity.number)}


def usual_unit(found: Iterable[Quantity]) -> str:
    """The commonest unit, or nothing if none is written."""
    counts = Counter(quantity.unit for quantity in found if quantity.unit)
    return max(sorted(counts), key=counts.__getitem__, default="")


def numbers_of(cells: Iterable[str]) -> dict[str, float]:
    """The number of each cell that has one in the column's usual unit. A bound is its limit."""
    found = quantities(cells)
    unit = usual_unit(found.values())
    numbers = {cell: quantity.in_unit(unit) for cell, quantity in found.items()}
    return {cell: number for cell, number in numbers.items() if not math.isnan(number)}


def in_natural_order(levels: Iterable[str]) -> list[str]:
    """Sorted by the numbers in them: 2, 6, 12; 30min, 2h; day2, day10; <50, 50-60, >60."""
    levels = sorted(levels)
    numbers = numbers_of(levels)

    def key(level: str) -> list[tuple[str, float]]:
        if level in numbers:
            return [("", numbers[level]), ("", -1 if level[0] in "<≤" else 0)]
        parts = re.findall(r"(\D*)(\d+(?:\.\d+)?|$)", level)
        return [(text, float(digits or -1)) for text, digits in parts]

    return sorted(levels, key=key)
