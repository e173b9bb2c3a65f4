"""Whether two sets of numbers about the same variables could be measurements of one kind."""

from functools import cached_property

import numpy as np

from ragsnet.arrays import Floats

FEWEST_VALUES = 8


class Numbers:
    """One or more samples, in rows. Zeros say little about a kind, as their share varies."""

    def __init__(self, block: Floats) -> None:
        self.block = np.atleast_2d(block)
        self.ordered = np.sort(self.block[np.isfinite(self.block) & (self.block != 0)])

    @cached_property
    def is_whole(self) -> bool | None:
        """None if they are mixed, or so large that rounding could have made them whole."""
        small = self.ordered[np.abs(self.ordered) < 1000]
        if len(small) < FEWEST_VALUES:
            return None
        share = np.mean(small % 1 == 0)
        return True if share == 1 else False if share < 0.3 else None

    @cached_property
    def is_flat(self) -> bool:
        """Whether they are empty, constant or just marks."""
        return len(np.unique(self.block[np.isfinite(self.block)])) <= 2

    @cached_property
    def size(self) -> float:
        return float(np.median(np.abs(self.ordered)))

    @cached_property
    def ranks(self) -> Floats:
        """Each sample's ranks, centred and of length one. A gap is in the middle."""
        ranks = np.zeros(self.block.shape)
        for row, values in zip(ranks, self.block, strict=True):
            known = ~np.isnan(values)
            ordered = np.sort(values[known])
            places = ordered.searchsorted(values[known]) + ordered.searchsorted(
                values[known], "right"
            )
            row[known] = places - len(ordered)
        return _unit(ranks)

    @cached_property
    def profile(self) -> Floats:
        return _unit(self.ranks.mean(axis=0))

    @cached_property
    def agreement(self) -> float:
        """The typical rank correlation of a sample with the others."""
        others = _unit(self.ranks.sum(axis=0) - self.ranks)
        return float(np.median((self.ranks * others).sum(axis=1)))

    def distance(self, other: "Numbers") -> float:
        """The Kolmogorov-Smirnov distance."""
        if not (len(self.ordered) and len(other.ordered)):
            return 1.0
        marks = np.concatenate([n.ordered[:: 1 + len(n.ordered) // 50] for n in (self, other)])
        own, theirs = (
            n.ordered.searchsorted(marks, "right") / len(n.ordered) for n in (self, other)
        )
        return float(np.abs(own - theirs).max())

    def is_summed_up_by(self, other: "Numbers") -> bool:
        """Whether the other numbers are about the mean, median or extreme of each variable."""
        known = np.isfinite(self.block).all(axis=0) & np.isfinite(other.block[0])
        if known.sum() < FEWEST_VALUES or len(self.block) < 4:
            return False
        block, centre = self.block[:, known], np.mean(self.block[:, known], axis=0)
        usual = np.median(np.abs(block - centre))
        return any(
            np.median(np.abs(other.block[0, known] - summary(block, axis=0))) < usual / 20
            for summary in (np.mean, np.median, np.max, np.min)
        )

    def could_have_failed_as(self, other: "Numbers") -> bool:
        """Whether the other numbers are zeros, or a faint copy of these."""
        if not len(other.ordered):
            return bool(np.mean(other.block == 0) > 0.5)
        is_fainter = len(self.ordered) > 0 and other.size < self.size
        follows = self.profile @ other.profile > max(0.5, 0.9 * self.agreement)
        return bool(is_fainter and follows and (self.is_whole or not other.is_whole))

    def differences(self, other: "Numbers") -> int:
        """In how many ways the other numbers are plainly not like these."""
        if min(len(self.ordered), len(other.ordered)) < FEWEST_VALUES:
            return 0
        is_shallow = np.mean(other.block == 0) > np.mean(self.block == 0) + 0.25
        if is_shallow and other.size < self.size and self.is_whole == other.is_whole:
            return 0  # A sample with few reads.
        noise = 1 / np.sqrt(min(self.block.shape[1], len(other.ordered)))
        is_apart = self.distance(other) > 0.6 + noise / 2
        is_unrelated = self.profile @ other.profile < (self.agreement - noise) / 2
        signs: list[object] = [
            is_apart,
            is_apart and not 0.02 < other.size / self.size < 50,
            {self.is_whole, other.is_whole} == {True, False},
            self.ordered[0] > 0 and np.mean(other.ordered < 0) > 0.1,
            self.agreement > 0.5 and is_unrelated,
        ]
        return sum(map(bool, signs))


def are_rescaled(first: Floats, second: Floats) -> bool:
    """Whether each row of one is the same row of the other, times or plus a number of its own."""
    known = np.isfinite(first) & np.isfinite(second) & (first != 0) & (second != 0)
    votes = []
    for a, b in ((a[k], b[k]) for a, b, k in zip(first, second, known, strict=True)):
        if len(a) >= FEWEST_VALUES and np.mean(a != b) > 0.9:
            spread = np.median(np.abs(a - np.median(a)))
            votes.append(_is_constant(a / b, np.abs(a / b)) or _is_constant(a - b, spread))
    return 2 * sum(votes) > len(first)


def _is_constant(values: Floats, unit: Floats | float) -> bool:
    """Up to the rounding of numbers that were printed."""
    return bool(np.mean(np.abs(values - np.median(values)) < 1e-3 * unit) > 0.7)


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 1e-9, lengths, 1))
