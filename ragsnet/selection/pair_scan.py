"""One pass over all pairs, which leaves their histogram and the strongest of them."""

import math
import sys
import threading
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.selection.distribution import N_BINS, Distribution, count_in_bins
from ragsnet.selection.pairs import PairList, Pairs, Scales, Tile
from ragsnet.system.memory import require_memory

KEEP_ALL_UP_TO = 200_000
"""Problems with no more pairs than this need no histogram: every value is kept."""

_MANY_PAIRS = 20_000_000
_BYTES_PER_EDGE = 350  # At the peak, from selection to export.

_SCANNED: WeakKeyDictionary[Scales, tuple[Indices, PairList, float]] = WeakKeyDictionary()
"""Edges and modules begin with the same pass, so what it leaves lasts as long as a fit's scales."""


class PairScan:
    """Answers questions about the strongest pairs, with a second pass only if it kept too few."""

    def __init__(
        self,
        pairs: Pairs,
        n_wanted: int = 0,
        threshold: float | None = None,
        is_rough: bool = False,
    ) -> None:
        """Keep at least the `n_wanted` strongest pairs, or all those from `threshold` up.

        A rough scan, which will do for a decoy, turns to the histogram much sooner.
        """
        self.pairs = pairs
        self.is_complete = pairs.count <= KEEP_ALL_UP_TO / (25 if is_rough else 1)
        if self.is_complete:
            self._scan(0.0, math.inf)
        elif threshold is not None:
            self._scan(self._with_margin(threshold), math.inf)
        elif (known := pairs.scales and _SCANNED.get(pairs.scales)) and n_wanted <= len(known[1]):
            self.bins, self._kept, self._floor = known
        else:
            _require_room(min(n_wanted, pairs.count))
            generous = max(25 * pairs.n_variables, 1.1 * n_wanted)
            # A first floor spares gathering whole tiles. If it is too high, a second pass follows.
            share = max(2 * generous / pairs.count, 0.002)
            floor = pairs.rough_quantile(1 - share) if share < 0.5 else 0
            self._scan(max(floor, sys.float_info.min), generous)
            if pairs.scales and not n_wanted:
                _SCANNED[pairs.scales] = self.bins, self._kept, self._floor

    def signed(self) -> Distribution:
        if self.is_complete:
            return Distribution.of_values(self._kept.values)
        return Distribution.of_signed_bins(self.bins)

    def above(self, threshold: float) -> PairList:
        """Every pair whose magnitude reaches the threshold, exactly, strongest first."""
        lowest = self._with_margin(threshold)
        if lowest < self._floor and not self.is_complete:
            expected = 1 - np.diff(self.signed().share_up_to([-lowest, lowest]))[0]
            _require_room(int(min(expected, 1) * self.pairs.count))
            self._scan(lowest, math.inf)
        near = self._kept[np.abs(self._kept.values) >= lowest]
        exact = self.pairs.exact(near.first, near.second)
        return exact[np.abs(exact.values) >= threshold].strongest_first()

    def kept(self) -> PairList:
        """All pairs from some magnitude up, in no order, as the tiles gave them.

        Those of a complete scan are all pairs, and exact up to rounding.
        """
        return self._kept[np.abs(self._kept.values) >= self._floor]

    def threshold_for(self, count: int) -> float:
        """A magnitude that the `count` strongest pairs reach, as far as pairs were kept."""
        magnitudes = np.abs(self._kept.values)
        if not len(magnitudes):
            return 1.0
        position = max(0, len(magnitudes) - count)
        weakest = float(np.partition(magnitudes, position)[position])
        return max(weakest - self.pairs.tolerance, sys.float_info.min)

    def strongest(self, count: int) -> PairList:
        if count > len(self._kept) and self._floor > sys.float_info.min:
            _require_room(min(count, self.pairs.count))
            self._scan(sys.float_info.min, 1.1 * count)
        return self.above(self.threshold_for(count))[:count]

    def _with_margin(self, threshold: float) -> float:
        """What a pair at the threshold reaches in a tile. Only 0 itself asks for zeros."""
        return max(threshold - self.pairs.tolerance, min(threshold, sys.float_info.min))

    def _scan(self, floor: float, capacity: float) -> None:
        collector = _Collector(floor, capacity)

        def work(tiles: Iterator[Tile]) -> Indices:
            bins = np.zeros(N_BINS, np.intp)
            for tile in tiles:
                bins += count_in_bins(tile.values, self.pairs.count > _MANY_PAIRS)
                collector.offer(tile)
            return bins

        self.bins = sum(self.pairs.map_stripes("Scanning pairs", work), np.zeros(N_BINS, np.intp))
        self._kept, self._floor = collector.finish(), collector.floor


class _Collector:
    """Gathers the pairs above a floor, which it raises whenever it holds too many."""

    def __init__(self, floor: float, capacity: float) -> None:
        self.floor = floor
        self._capacity = capacity
        self._parts: list[PairList] = []
        self._size = 0
        self._review_at = 2 * min(capacity, 1e6)
        self._lock = threading.Lock()

    def offer(self, tile: Tile) -> None:
        # The floor is read without the lock: a stale one only lets in a few pairs too many.
        floor = max(self.floor, float(np.finfo(tile.values.dtype).tiny)) if self.floor > 0 else 0
        found = np.flatnonzero(np.abs(tile.values) >= floor)
        rows, columns = np.divmod(found, tile.values.shape[1])
        values = tile.values.reshape(-1)[found].astype(float)
        with self._lock:
            self._parts.append(
                PairList(rows + tile.rows.start, columns + tile.columns.start, values)
            )
            self._size += len(found)
            if self._size > self._review_at:
                self._prune()
                _require_room(self._size)
                self._review_at = 2 * self._size

    def finish(self) -> PairList:
        self._prune()
        return self._parts[0]

    def _prune(self) -> None:
        kept = PairList.joined(self._parts)
        if (surplus := len(kept) - self._capacity) > 0:
            magnitudes = np.abs(kept.values)
            self.floor = float(np.partition(magnitudes, int(surplus))[int(surplus)])
            kept = kept[magnitudes >= self.floor]
        self._parts, self._size = [kept], len(kept)


def _require_room(n_edges: int) -> None:
    require_memory(
        _BYTES_PER_EDGE * n_edges,
        f"Keeping {n_edges:,} pairs or more",
        "Choose a stricter cutoff, or --top N.",
    )
