"""A column of the sample sheet, understood as numbers or as categories."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats, Mask, ReadOnlyArrays
from ragsnet.preparing.cleaning import SAMPLES_TO_A_LEVEL
from ragsnet.preparing.covariates import rank
from ragsnet.preparing.sheet_cells import in_natural_order, is_missing, numbers_of, quantities

_MOST_NUMBERED_LEVELS = 12  # Few studies have more batches or doses, and few scores have less.
_SAMPLES_TO_A_LABEL = 2  # A label such as 4mo names a group as soon as it is repeated.


@dataclass(frozen=True, eq=False)
class Column(ReadOnlyArrays):
    """One column's values, for the samples in their order."""

    heading: str
    levels: tuple[str, ...]
    """The categories, in the order of their numbers or letters; none if the column is numeric."""
    values: Floats
    """For each sample, its number or the index of its level. NaN where that is unknown."""

    @staticmethod
    def categorical(heading: str, cells: Sequence[str]) -> "Column":
        """As categories, even if the cells hold numbers."""
        levels = in_natural_order(cell for cell in set(cells) if not is_missing(cell))
        index = {level: number for number, level in enumerate(levels)}
        values = np.array([index.get(cell, np.nan) for cell in cells], float)
        return Column(heading, tuple(levels), values)

    @staticmethod
    def numeric(heading: str, cells: Sequence[str]) -> "Column":
        """As numbers. A cell that holds none is unknown."""
        numbers = numbers_of(cells)
        return Column(heading, (), np.array([numbers.get(cell, np.nan) for cell in cells]))

    @staticmethod
    def of(heading: str, cells: Sequence[str]) -> "Column":
        """As numbers or as categories, whichever the cells look like."""
        return (Column.numeric if holds_measurements(cells) else Column.categorical)(heading, cells)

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

    def complete_regressors(self) -> Floats:
        """The same, where the samples for which it is unknown form a group of their own."""
        known = np.nan_to_num(self.regressors())
        return known if self.known.all() else np.column_stack([known, ~self.known])

    def is_confounded_with(self, others: Iterable["Column"]) -> bool:
        """Whether its effect cannot be told from theirs, other than for lack of samples."""
        n, own = len(self.values), self.complete_regressors()
        design = np.hstack([np.ones((n, 1)), *(other.complete_regressors() for other in others)])
        return rank(np.hstack([design, own])) < min(n, rank(design) + own.shape[1])


def is_number(cell: str) -> bool:
    """Whether a cell holds a number and nothing else."""
    return any(not (found.unit or found.is_bound) for found in quantities([cell]).values())


def holds_measurements(cells: Sequence[str]) -> bool:
    """Mostly numbers, and not the labels of groups: few, whole, and shared by several samples."""
    counts = {cell: count for cell, count in Counter(cells).items() if not is_missing(cell)}
    found = quantities(counts)
    exact = [cell for cell in numbers_of(found) if not found[cell].is_bound]
    if 2 * len(exact) <= len(counts):
        return False
    bare = [cell for cell in exact if not found[cell].unit]
    fewest = SAMPLES_TO_A_LEVEL if bare else _SAMPLES_TO_A_LABEL
    is_shared = len(counts) <= min(_MOST_NUMBERED_LEVELS, sum(counts.values()) / fewest)
    return not (is_shared and all(map(str.isdecimal, bare)))
