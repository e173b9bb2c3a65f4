"""Whether two sets of numbers about the same variables could be measurements of one kind."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from ragsnet.arrays import Floats, Mask, spread
from ragsnet.reading.names import most
from ragsnet.reading.table import LOOKED_AT, Dimension, Table

FEWEST_VALUES = 8  # From here on, chance puts them all on one side of a median under 1% of times.
APART = 0.6  # The distance of two normal samples that are 1.7 standard deviations apart.
CORRELATED = 0.5  # Samples agree far more on the variables' levels, unless these were centred.
_FOLLOWS = 0.5  # Of their agreement. A lower correlation is nearer to none than to a sample's.
_OTHER_MAGNITUDE = 50  # Depths and loads within one study differ by less.
_ROUNDED_FROM = 1000  # Software that prints four digits makes whole numbers from here on.
_PRINTED_ERROR = 1e-3  # And this is the relative error of those four digits.
_NOTABLE_SHARE = 0.25  # Two standard errors of a share among 16 values.
_SHARE_SPREAD = 0.5  # The largest standard deviation of a share, √(½·½).
_TUKEY_FENCE = 1.5  # In interquartile ranges, as for a box plot's whiskers.
_SUMMARY_ERROR = 0.05  # Of the samples' spread. A rounded mean is nearer, a pooled sample is not.

Item = TypeVar("Item")


class Submatrix:
    """One or more samples, in rows. Zeros say little about a kind, as their share varies."""

    def __init__(self, block: Floats) -> None:
        self.block = np.atleast_2d(block)
        self.ordered = np.sort(self.block[np.isfinite(self.block) & (self.block != 0)])
        self.size = float(np.median(np.abs(self.ordered))) if len(self.ordered) else 0.0
        small = self.ordered[np.abs(self.ordered) < _ROUNDED_FROM] % 1 == 0
        is_clear = len(small) >= FEWEST_VALUES and (small.all() or most(~small))
        self.is_whole = bool(small.all()) if is_clear else None

    @cached_property
    def ranks(self) -> Floats:
        """Each sample's ranks, centred and of length one."""
        return _unit(np.array([centred_ranks(sample) for sample in self.block]))

    @cached_property
    def agreement(self) -> float:
        """The typical rank correlation of a sample with the others."""
        others = _unit(self.ranks.sum(axis=0) - self.ranks)
        return float(np.median((self.ranks * others).sum(axis=1)))

    def correlation(self, other: "Submatrix") -> float:
        """Between the mean ranks that the two give to the variables."""
        return float(_unit(self.ranks.mean(axis=0)) @ _unit(other.ranks.mean(axis=0)))

    def distance(self, other: "Submatrix") -> float:
        """The Kolmogorov-Smirnov distance."""
        if not (self.size and other.size):
            return 1.0
        pair = self.ordered, other.ordered
        own, theirs = (n.searchsorted(np.concatenate(pair), "right") / len(n) for n in pair)
        return float(np.abs(own - theirs).max())

    def is_summed_up_by(self, other: "Submatrix") -> bool:
        """Whether the other numbers are about the mean, median or extreme of each variable."""
        known = np.isfinite(self.block).all(axis=0) & np.isfinite(other.block[0])
        block, theirs = self.block[:, known], other.block[0, known]
        return len(theirs) >= FEWEST_VALUES and any(
            np.median(np.abs(theirs - summary(block, axis=0)))
            < _SUMMARY_ERROR * np.median(np.abs(block - block.mean(axis=0)))
            for summary in (np.mean, np.median, np.max, np.min)
        )

    def could_have_failed_as(self, other: "Submatrix") -> bool:
        """Whether the other numbers are zeros, or a faint copy of these."""
        if not other.size:
            return most(other.block[0] == 0)
        follows = self.correlation(other) > max(CORRELATED, self.agreement**2)
        return other.size < self.size and follows and bool(self.is_whole or not other.is_whole)

    def differences(self, other: "Submatrix") -> int:
        """In how many ways the other numbers are plainly not like these."""
        if (n_values := min(len(self.ordered), len(other.ordered))) < FEWEST_VALUES:
            return 0
        is_shallow = np.mean(other.block == 0) > np.mean(self.block == 0) + _NOTABLE_SHARE
        if is_shallow and other.size < self.size and self.is_whole == other.is_whole:
            return 0  # A sample with few reads.
        noise = 1 / np.sqrt(min(self.block.shape[1], n_values))
        is_apart = self.distance(other) > APART + _SHARE_SPREAD * noise
        least_correlation = _FOLLOWS * (self.agreement - noise)
        signs: list[object] = [
            is_apart,
            is_apart and max(other.size / self.size, self.size / other.size) > _OTHER_MAGNITUDE,
            {self.is_whole, other.is_whole} == {True, False},
            self.ordered[0] > 0 and np.mean(other.ordered < 0) > _NOTABLE_SHARE,
            self.agreement > CORRELATED and self.correlation(other) < least_correlation,
        ]
        return sum(map(bool, signs))


def standing_out(table: Table, axis: Dimension, suspects: Sequence[int]) -> list[int]:
    """Those of some rows or columns whose level, spread or kind of number is unlike the rest's.

    Variables differ among themselves and samples hardly do, so the rest set the limits. That makes
    the test fair before the orientation is known.
    """
    if not suspects:
        return []
    others = some(np.flatnonzero(axis.kept & ~axis.at(suspects)).tolist())
    block = table.lines(axis, [*suspects, *others])
    known = np.isfinite(block)
    ranks = np.ma.masked_array(centred_ranks(block), ~known)
    kinds = np.ma.masked_array(np.where(known, block, 0), ~known | (block == 0))
    features = [ranks.mean(1), 2 * ranks.std(1), (kinds == kinds.round()).mean(1)]
    own, usual = np.split(np.ma.column_stack(features).filled(np.nan), [len(suspects)])
    if not len(usual := usual[~np.isnan(usual).any(axis=1)]):
        return list(suspects)
    low, high = np.quantile(usual, [0.25, 0.75], axis=0)
    margin = np.maximum(_TUKEY_FENCE * (high - low), _NOTABLE_SHARE)
    is_out = np.any((own < low - margin) | (own > high + margin), axis=1) | np.isnan(own[:, 0])
    return [suspects[place] for place in np.flatnonzero(is_out).tolist()]


def are_rescaled(first: Floats, second: Floats) -> bool:
    """Whether each row of one is the same row of the other, times or plus a number of its own."""

    def is_rescaled(a: Floats, b: Floats) -> bool:
        ratio, shift, unit = a / b, a - b, np.median(np.abs(a - np.median(a)))
        return most(a != b) and (
            most(np.abs(ratio - np.median(ratio)) < _PRINTED_ERROR * np.abs(ratio))
            or most(np.abs(shift - np.median(shift)) < _PRINTED_ERROR * unit)
        )

    known = np.isfinite(first) & np.isfinite(second) & (first != 0) & (second != 0)
    rows = zip(first, second, known, strict=True)
    return most(k.sum() >= FEWEST_VALUES and is_rescaled(a[k], b[k]) for a, b, k in rows)


def are_whole(block: Floats) -> Mask:
    """Which rows hold no fractions."""
    return np.asarray(~np.any(np.nan_to_num(block, posinf=0, neginf=0) % 1, axis=1))


def centred_ranks(values: Floats) -> Floats:
    """From -1/2 to 1/2 over all the values. Ties share a rank, and a gap is in the middle."""
    ordered = np.sort(values[~np.isnan(values)])
    places = ordered.searchsorted(values) + ordered.searchsorted(values, "right")
    return np.where(np.isnan(values), 0, places / max(2 * len(ordered), 1) - 0.5)


def some(items: Sequence[Item], count: int = LOOKED_AT) -> list[Item]:
    """So many of them at most, evenly spaced."""
    return [items[index] for index in spread(len(items), count)]


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(np.isclose(lengths, 0), 1, lengths))
