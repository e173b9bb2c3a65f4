"""A column of the sample sheet, understood as numbers or as categories."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Mask, ReadOnlyArrays
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading import MISSING_WORDS

_MOST_NUMBERED_LEVELS = 12
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?")
_MISSING = frozenset(MISSING_WORDS) - {"none", "-"}  # These two are ordinary levels of a factor.
_GENOTYPE = re.compile(r"(([a-z])/?\2)+")


@dataclass(frozen=True, eq=False)
class Column(ReadOnlyArrays):
    heading: str
    levels: tuple[str, ...]
    """The categories, sorted; none if the column is numeric."""
    values: Floats
    """For each sample, its number or the index of its level. NaN where that is unknown."""

    @classmethod
    def categorical(cls, heading: str, cells: Sequence[str]) -> Self:
        levels = sorted(cell for cell in set(cells) if not is_missing(cell))
        index = {level: number for number, level in enumerate(levels)}
        return cls(heading, tuple(levels), np.array([index.get(c, np.nan) for c in cells], float))

    @classmethod
    def numeric(cls, heading: str, cells: Sequence[str]) -> Self:
        numbers = [float(c.replace(",", ".")) if is_number(c) else np.nan for c in cells]
        return cls(heading, (), np.array(numbers))

    @property
    def is_numeric(self) -> bool:
        return not self.levels

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.values)

    def texts(self) -> list[str]:
        """Each sample's level or number; empty where it is unknown."""
        return [
            "" if np.isnan(value) else self.levels[int(value)] if self.levels else f"{value:.10g}"
            for value in self.values
        ]

    def regressors(self) -> Floats:
        """The number in standard deviations, or an indicator for each level after the first."""
        if self.is_numeric:
            centred = self.values - np.nanmean(self.values)
            return np.asarray(centred / (np.nanstd(centred) or 1))[:, None]
        indicators = self.values[:, None] == np.arange(1, len(self.levels))
        return np.where(self.known[:, None], indicators, np.nan)

    def describe(self) -> str:
        kind = "numeric" if self.is_numeric else counted(len(self.levels), "level")
        return f"{self.heading} ({kind})"


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def looks_numeric(cells: Sequence[str]) -> bool:
    """Mostly numbers, and not the labels of batches: few, whole, and shared by several samples."""
    counts = Counter(cell for cell in cells if not is_missing(cell))
    is_shared = counts.total() >= 3 * len(counts)
    is_coded = (
        len(counts) <= _MOST_NUMBERED_LEVELS and is_shared and all(map(str.isdecimal, counts))
    )
    return 2 * sum(map(is_number, counts)) > len(counts) and not is_coded


def folded(cell: str) -> str:
    """What the spellings of one level have in common."""
    return " ".join(unicodedata.normalize("NFKC", cell).split()).casefold()


def unify_spellings(heading: str, cells: Sequence[str], remarks: Remarks) -> list[str]:
    """Cells that differ only in case or spacing take their commonest spelling."""
    spellings = defaultdict(list)
    for cell, _ in sorted(Counter(cells).items(), key=lambda item: (-item[1], item[0])):
        spellings[folded(cell)].append(cell)
    rivals = [group for key, group in spellings.items() if len(group) > 1 and not is_missing(key)]
    if not rivals:
        return list(cells)
    named = listed([" / ".join(map(repr, group)) for group in rivals], 3)
    if _holds_genotypes(spellings):
        remarks.notes.append(f"In the sample sheet's {heading}, kept apart as genotypes: {named}.")
        return list(cells)
    remarks.notes.append(
        f"In the sample sheet's {heading}, took as one level what differs only in case or spacing: "
        f"{named}. If they do differ, rename them."
    )
    return [spellings[folded(cell)][0] for cell in cells]


def _holds_genotypes(spellings: dict[str, list[str]]) -> bool:
    """AA, Aa and aa differ in nothing but case, and are three levels."""
    known = {key: group for key, group in spellings.items() if not is_missing(key)}
    is_mixed = (not (c.isupper() or c.islower()) for group in known.values() for c in group)
    return all(map(_GENOTYPE.fullmatch, known)) and any(is_mixed)
