"""The scores of all pairs of variables, computed a tile at a time and never held together."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ragsnet.arrays import Floats, Indices, Mask, chunks, spread
from ragsnet.estimation.spectrum import Spectrum
from ragsnet.messages import Progress, no_progress
from ragsnet.system.memory import require_memory
from ragsnet.system.threads import thread_map

Result = TypeVar("Result")

TILE_SIZE = 512
_PILOT_VARIABLES = 200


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

    def strongest_first(self) -> "PairList":
        return self[self.order_of_strength()]

    def order_of_strength(self) -> Indices:
        """Descending in magnitude, with ties in the order of the variables."""
        magnitudes = np.abs(self.values)
        order = np.argsort(-magnitudes)
        if np.all(np.diff(magnitudes[order]) < 0):
            return order
        return np.lexsort((self.second, self.first, -magnitudes))


class Pairs:
    """The scores ρⱼₖ/(sⱼsₖ), as C·diag(±1)·Cᵀ for one matrix C with a row for each variable.

    Without scales s, a score is the partial correlation ρ itself. Blocks are computed in single
    precision, at twice the speed, where that provably leaves them within `tolerance`. They only
    find the pairs: values that are reported come from `exact`.
    """

    def __init__(
        self,
        precision: Spectrum,
        threads: int = 1,
        progress: Progress = no_progress,
        scales: Floats | None = None,
    ) -> None:
        self.n_variables, rank = precision.vectors.shape
        self.count = self.n_variables * (self.n_variables - 1) // 2
        self.threads, self.progress = threads, progress
        self.scales = np.ones(self.n_variables) if scales is None else scales
        self._precision = precision
        self._weights = 1 / (np.sqrt(precision.diagonal()) * self.scales)
        self._signs = np.where(precision.offsets < 0, 1, -1).astype(np.int8)

        vectors = precision.vectors
        squares = np.einsum("jk,jk,k->j", vectors, vectors, np.abs(precision.offsets))
        self.bound = float((squares * self._weights**2).max())
        """No score is larger in magnitude."""
        # A dot product of k terms errs by at most k·ε·‖x‖‖y‖.
        worst = (rank + 4) * self.bound
        is_single = self.n_variables > TILE_SIZE and (
            1e-20 < worst * 2**-24 < 0.02 * self.rough_quantile(0.5)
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

    def map_stripes(self, task: str, work: Callable[[Iterator[Tile]], Result]) -> Iterator[Result]:
        """Apply `work`, on all threads, to the tiles of each stripe of the upper triangle."""
        stripes = list(chunks(self.n_variables, TILE_SIZE))
        results = thread_map(
            lambda index: work(self._tiles(stripes[index], stripes[index:])),
            range(len(stripes)),
            min(self.threads, len(stripes)),
        )
        for stripe, result in zip(stripes, results, strict=True):
            remaining = self.n_variables - stripe.stop
            self.progress(task, self.count - remaining * (remaining - 1) // 2, self.count)
            yield result

    def exact(self, first: Indices, second: Indices) -> PairList:
        """The given pairs in double precision. No value depends on which others are asked for."""
        vectors, offsets = self._precision.vectors, self._precision.offsets

        def products(part: slice) -> Floats:
            rows = vectors[first[part]]
            rows *= offsets
            result: Floats = np.einsum("ij,ij->i", rows, vectors[second[part]])
            return result

        parts = list(chunks(len(first), 100_000 // len(offsets)))
        threads = self.threads if len(parts) > 20 else 1
        entries = np.concatenate([np.empty(0), *thread_map(products, parts, threads)])
        scores = -entries * (self._weights[first] * self._weights[second])
        return PairList(first, second, np.clip(scores, -1, 1))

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
        root = self._precision.vectors[rows] * np.sqrt(np.abs(self._precision.offsets))
        root *= self._weights[rows, None]
        return root
