"""Counting how often each pair was selected, without a place for every pair."""

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.system.memory import require_memory


class Tally:
    def __init__(self) -> None:
        self._pairs = self._counts = np.empty(0, np.intp)
        self._waiting: list[Indices] = []

    def add(self, pairs: Indices) -> None:
        self._waiting.append(pairs)
        # Folding only when the backlog is as large as the tally keeps the total work near linear.
        if sum(map(len, self._waiting)) > max(1_000_000, len(self._pairs)):
            self.totals()

    def totals(self) -> tuple[Indices, Indices]:
        """The distinct pairs in ascending order, and their counts."""
        pairs = np.concatenate([self._pairs, *self._waiting])
        require_memory(48 * len(pairs), "Counting the selected pairs", "Choose a stricter cutoff.")
        weights = np.r_[self._counts, np.ones(len(pairs) - len(self._pairs))]
        self._pairs, inverse = np.unique(pairs, return_inverse=True)
        self._counts, self._waiting = np.bincount(inverse, weights).astype(np.intp), []
        return self._pairs, self._counts
