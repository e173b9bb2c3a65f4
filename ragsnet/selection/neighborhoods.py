"""The neighbours that a pair's effect is measured against."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.selection.pairs import PairList

NOBODY = -1
MOST_NEIGHBORS = 30
_SAMPLES_PER_NEIGHBOR = 10  # The usual rule for regressors.


def most_neighbors(freedom: int) -> int:
    """How many neighbours of each end these degrees of freedom can afford."""
    return min(MOST_NEIGHBORS, (freedom + 1) // _SAMPLES_PER_NEIGHBOR)


@dataclass(frozen=True)
class Neighborhoods:
    """Each variable's strongest neighbours, and one to spare in case its partner is among them."""

    members: Indices
    """A row for each variable: any padding, its neighbours from the weakest up, and itself."""

    @classmethod
    def of(cls, edges: PairList, n_variables: int, most: int) -> Self:
        """The edges run strongest first."""
        ends = np.column_stack([edges.first, edges.second]).reshape(-1)
        # As one number, an end and its place sort several times faster than by a stable argsort.
        own, places = np.divmod(np.sort(ends * len(ends) + np.arange(len(ends))), max(len(ends), 1))
        degrees = np.bincount(own, minlength=n_variables)
        ranks = np.arange(len(own)) - np.repeat(np.cumsum(degrees) - degrees, degrees)
        kept = np.flatnonzero(ranks <= most)
        members = np.full((n_variables, most + 2), NOBODY)
        members[own[kept], most - ranks[kept]] = ends[places[kept] ^ 1]  # The other end.
        members[:, -1] = np.arange(n_variables)
        return cls(members)

    def of_ends(
        self, first: Indices, second: Indices, *, first_only: bool = False
    ) -> tuple[Indices, Indices]:
        """The rows of both ends, without the members that a pair is not given, or given twice."""
        of_first, of_second = self._besides(first, second), self._besides(second, first)
        is_left_out = first_only or (of_second[:, :-1, None] == of_first[:, None, :]).any(axis=2)
        np.copyto(of_second[:, :-1], NOBODY, where=is_left_out)
        return of_first, of_second

    def given(self, first: Indices, second: Indices) -> Indices:
        """For each pair, a row with the neighbours of either end, once each, and padding."""
        return np.hstack([rows[:, :-1] for rows in self.of_ends(first, second)])

    def _besides(self, ends: Indices, partners: Indices) -> Indices:
        rows = self.members[ends]
        rows[rows == partners[:, None]] = NOBODY
        rows[(rows[:, 1:] != NOBODY).all(axis=1), 0] = NOBODY
        return rows
