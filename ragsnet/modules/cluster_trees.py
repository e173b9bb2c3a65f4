"""Joining clusters into trees, for as long as any two are alike.

Two are alike if they would be no modules without what they share. Each round joins the pairs that
are each other's closest. There can be thousands of rounds, so a branch is compared with the others
only once, when it is made, and only the few pairs that are alike are remembered.
"""

from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Floats, Indices, chunks
from ragsnet.modules.cluster_tests import ALMOST_ONE, ClusterTests
from ragsnet.selection import PairList

_STRIPE = 64
"""Branches compared with the others at a time: few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Branch:
    """A cluster, or the union of two branches."""

    members: Indices
    total: Floats
    """The sum of the members' profiles."""
    parts: tuple["Branch", ...] = ()

    def joined(self, other: "Branch") -> "Branch":
        return Branch(np.r_[self.members, other.members], self.total + other.total, (self, other))


def trees_of(clusters: list[Indices], tests: ClusterTests) -> list[Branch]:
    """The branches that are left when no two are alike."""
    forest = _Forest(2 * len(clusters), tests)
    new = [Branch(cluster, tests.profiles[cluster].sum(axis=0)) for cluster in clusters]
    while new:
        forest.add(new)
        new = forest.take_closest()
    return [forest.branches[tree] for tree in np.flatnonzero(forest.is_tree)]


class _Forest:
    """All branches so far, in the order in which they were made."""

    def __init__(self, capacity: int, tests: ClusterTests) -> None:
        self.branches: list[Branch] = []
        self.is_tree = np.zeros(capacity, bool)
        """Whether a branch is not yet part of another."""
        self._tests = tests
        self._sizes = np.empty(capacity, np.intp)
        self._means = np.empty((capacity, tests.profiles.shape[1]))
        self._roots = np.empty(capacity)
        """Of the mean correlation among a branch's members."""
        self._alike = PairList(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))

    def add(self, new: list[Branch]) -> None:
        found = [self._alike]
        for part in chunks(len(new), _STRIPE):
            start = len(self.branches)
            for row, branch in enumerate(new[part], start):
                m, square = len(branch.members), float(branch.total @ branch.total)
                self._sizes[row], self._means[row], self.is_tree[row] = m, branch.total / m, True
                self._roots[row] = np.sqrt(max(square - m, 0) / (m * (m - 1)))
            self.branches += new[part]
            found.append(self._alike_among_earlier(slice(start, len(self.branches))))
        self._alike = PairList.joined(found)

    def take_closest(self) -> list[Branch]:
        """The unions of the trees that are each other's closest. Of equals, the earliest is."""
        alike, count = self._alike, len(self.branches)
        ends, others = np.r_[alike.first, alike.second], np.r_[alike.second, alike.first]
        shares = np.tile(alike.values, 2)
        least, closest = np.full(count, np.inf), np.full(count, count)
        np.minimum.at(least, ends, shares)
        np.minimum.at(closest, ends, np.where(shares == least[ends], others, count))
        mutual = alike[(closest[ends] == others).reshape(2, -1).all(axis=0)]
        self.is_tree[mutual.first] = self.is_tree[mutual.second] = False
        self._alike = alike[self.is_tree[alike.first] & self.is_tree[alike.second]]
        return [self.branches[i].joined(self.branches[closest[i]]) for i in np.sort(mutual.first)]

    def _alike_among_earlier(self, rows: slice) -> PairList:
        """Each pair has the evidence that is left to its two, as a share of what they need."""
        tests, trees = self._tests, np.flatnonzero(self.is_tree)
        between = np.minimum((self._means[rows] @ self._means[: rows.stop].T)[:, trees], ALMOST_ONE)
        own = (np.outer(self._roots[rows], self._roots[trees]) - between) / (1 - between)
        sizes, other_sizes = self._sizes[rows, None], self._sizes[trees]
        shares = tests.evidence(own, sizes) + tests.evidence(own, other_sizes)
        shares /= tests.needed[sizes] + tests.needed[other_sizes]
        i, j = np.divmod(np.flatnonzero(shares < 1), len(trees))
        alike = PairList(trees[j], rows.start + i, shares[i, j])
        return alike[alike.first < alike.second]
