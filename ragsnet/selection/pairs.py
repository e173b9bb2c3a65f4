"""The scores of all pairs of variables, computed a tile at a time and never held together."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ragsnet.arrays import CACHED_VALUES, Floats, Indices, Mask, chunks, in_parts, spread
from ragsnet.estimation import Spectrum
from ragsnet.messages import Progress, no_progress
from ragsnet.system.memory import require_memory
from ragsnet.system.threads import thread_map

Item = TypeVar("Item")
Result = TypeVar("Result")

TILE_SIZE = 512
_PILOT_VARIABLES = 200
_PARTS_WORTH_THREADS = 20
_SINGLE_ERROR = 0.1
"""The bound on rounding that single precision may reach, over the median score. The bound only
widens the search. Actual errors are hundreds of times smaller, and far within a histogram's bin."""
_SMALLEST_SINGLE = 1e-20  # Scores near this would underflow.


def stripes(variables: Indices) -> list[Indices]:
    """Rows that are few enough to be scored against a whole panel at once."""
    return [variables[part] for part in chunks(len(variables), TILE_SIZE // 2)]


def correlations(matrix: Spectrum, first: Indices, second: Indices, threads: int = 1) -> Floats:
    """The given entries of a matrix, once it is scaled to a diagonal of ones."""

    def products(some: Indices) -> Floats:
        distinct, repeats = np.unique(first[some], return_inverse=True)
        rows = (matrix.vectors.take(distinct, axis=0) * matrix.offsets).take(repeats, axis=0)
        result: Floats = np.einsum("ij,ij->i", rows, matrix.vectors.take(second[some], axis=0))
        return result

    order, entries = np.argsort(first), np.empty(len(first))  # Pairs then share their first row.
    parts = in_parts(order, CACHED_VALUES // len(matrix.offsets))
    threads = threads if len(parts) > _PARTS_WORTH_THREADS else 1
    entries[order] = np.concatenate([np.empty(0), *thread_map(products, parts, threads)])
    weights = 1 / np.sqrt(matrix.diagonal())
    return np.asarray(np.clip(entries * (weights[first] * weights[second]), -1, 1))


@dataclass(frozen=True)
class Tile:
    """The scores of a block of rows and columns. NaN stands on and below the diagonal."""

    rows: slice
    columns: slice
    values: NDArray[Any]


@dataclass(frozen=True)
class PairList:
    """Some pairs of variables, the lower index first, with a value for each."""

    first: Indices
    second: Indices
    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: slice | Mask | Indices) -> "PairList":
        if not isinstance(chosen, slice) and chosen.dtype == bool:
            chosen = np.flatnonzero(chosen)  # Far faster than applying a scattered mask thrice.
        return PairList(self.first[chosen], self.second[chosen], self.values[chosen])

    @classmethod
    def joined(cls, parts: list["PairList"]) -> "PairList":
        return cls(
            np.concatenate([part.first for part in parts]),
            np.concatenate([part.second for part in parts]),
            np.concatenate([part.values for part in parts]),
        )

    def distinct(self) -> "PairList":
        """The first of each pair, in the same order."""
        codes = self.first * (self.second.max(initial=0) + 1) + self.second
        return self[np.sort(np.unique(codes, return_index=True)[1])]

    def strongest_first(self) -> "PairList":
        return self[self.order_of_strength()]

    def order_of_strength(self) -> Indices:
        """Descending in magnitude, with ties in the order of the variables."""
        magnitudes = np.abs(self.values)
        order = np.argsort(-magnitudes)
        if np.all(np.diff(magnitudes[order]) < 0):
            return order
        return np.lexsort((self.second, self.first, -magnitudes))


@dataclass(frozen=True, eq=False)
class Scales:
    """Each variable's scale s is its width times its caution."""

    widths: Floats
    """They give all variables the same null."""
    caution: Floats
    """At least 1. It holds a variable to a higher bar than that null does."""


class Pairs:
    """The scores ρⱼₖ/(sⱼsₖ), as C·diag(±1)·Cᵀ for one matrix C with a row for each variable.

    Without scales, a score is the partial correlation ρ itself. Blocks are computed in single
    precision, at twice the speed, where that provably leaves them within `tolerance`. They only
    find the pairs: values that are reported come from `exact`.
    """

    def __init__(
        self,
        precision: Spectrum,
        threads: int = 1,
        progress: Progress = no_progress,
        scales: Scales | None = None,
    ) -> None:
        self.n_variables, rank = precision.vectors.shape
        self.count = math.comb(self.n_variables, 2)
        self.threads, self.progress, self.scales = threads, progress, scales
        self._precision = precision
        self._divisors = scales.widths * scales.caution if scales else np.ones(self.n_variables)
        self._signs = (-precision.signs).astype(np.float32)

        vectors = precision.vectors
        squares = np.einsum("jk,jk,k->j", vectors, vectors, np.abs(precision.offsets))
        self.lengths: Floats = np.sqrt(squares / precision.diagonal()) / self._divisors
        """Of the rows of C. No score exceeds the product of its two."""
        # A dot product of k terms errs by at most k·ε·‖x‖‖y‖.
        worst = (rank + 4) * float(self.lengths.max()) ** 2
        is_single = self.n_variables > TILE_SIZE and (
            _SMALLEST_SINGLE < worst * 2**-24 < _SINGLE_ERROR * self.rough_quantile(0.5)
        )
        self.tolerance = worst * (2**-24 if is_single else 2**-52)
        itemsize = 4 if is_single else 8
        require_memory(itemsize * vectors.size, "Selecting edges", "Ask for more memory.")
        self._factor = np.empty(vectors.shape, f"f{itemsize}")
        for rows in chunks(self.n_variables, TILE_SIZE):
            self._factor[rows] = self._factor_rows(rows)

    def block(self, rows: slice | Indices, columns: slice | Indices) -> NDArray[Any]:
        """Signed scores. That of a variable with itself has no meaning."""
        return np.asarray((self._factor[rows] * self._signs) @ self._factor[columns].T)

    def map(
        self, task: str, work: Callable[[Item], Result], items: Sequence[Item]
    ) -> Iterator[Result]:
        """Apply `work` on all threads, with progress."""
        for done, result in enumerate(thread_map(work, items, self.threads), 1):
            self.progress(task, done, len(items))
            yield result

    def map_stripes(self, task: str, work: Callable[[Iterator[Tile]], Result]) -> Iterator[Result]:
        """Apply `work`, on all threads, to the tiles of each stripe of the upper triangle."""
        blocks = list(chunks(self.n_variables, TILE_SIZE))
        results = thread_map(
            lambda index: work(self._tiles(blocks[index], blocks[index:])),
            range(len(blocks)),
            self.threads,
        )
        for stripe, result in zip(blocks, results, strict=True):
            self.progress(
                task, self.count - math.comb(self.n_variables - stripe.stop, 2), self.count
            )
            yield result

    def exact(self, first: Indices, second: Indices) -> PairList:
        """The given pairs in double precision. No value depends on which others are asked for."""
        return self.scored(first, second, self.partial_correlations(first, second))

    def scored(self, first: Indices, second: Indices, pcor: Floats) -> PairList:
        scores = pcor / (self._divisors[first] * self._divisors[second])
        return PairList(first, second, np.clip(scores, -1, 1))

    def partial_correlations(self, first: Indices, second: Indices) -> Floats:
        return -correlations(self._precision, first, second, self.threads)

    def rough_quantile(self, share: float) -> float:
        """Of the magnitudes, from the pairs among a few variables."""
        pilot = self._factor_rows(spread(self.n_variables, _PILOT_VARIABLES))
        scores = (pilot * self._signs) @ pilot.T
        return float(np.quantile(np.abs(scores[np.triu_indices(len(pilot), 1)]), share))

    def _tiles(self, rows: slice, column_blocks: list[slice]) -> Iterator[Tile]:
        left = self._factor[rows] * self._signs
        for columns in column_blocks:
            values = left @ self._factor[columns].T
            if columns == rows:
                values[np.tri(len(values), dtype=bool)] = np.nan
            yield Tile(rows, columns, values)

    def _factor_rows(self, rows: slice | Indices) -> Floats:
        factor = self._precision.pcor_factor(rows)
        factor /= self._divisors[rows, None]
        return factor
