"""The dendrogram of the modules, and the programs that are cut from it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, ReadOnlyArrays


@dataclass(frozen=True, eq=False)
class ModuleTree(ReadOnlyArrays):
    """Modules joined by average linkage, at a height of 1 − the correlation of their scores."""

    modules: tuple[int, ...]
    """The leaves: leaf i of the linkage is this module."""
    linkage: Floats
    """As SciPy has it: row k joins two nodes at a height, into node len(modules) + k."""

    @classmethod
    def of(cls, modules: tuple[int, ...], correlations: Floats) -> Self:
        """From the correlations between the scores of these modules."""
        if len(modules) < 2:
            return cls(modules, np.empty((0, 4)))
        from scipy.cluster.hierarchy import linkage
        from scipy.spatial.distance import squareform

        distances = np.maximum(1 - squareform(correlations, checks=False), 0)
        return cls(modules, np.asarray(linkage(distances, "average"), float))

    def order(self) -> Indices:
        """The leaves from left to right. Each program is one stretch of them."""
        if not len(self.linkage):
            return np.arange(len(self.modules))
        from scipy.cluster.hierarchy import leaves_list

        return np.asarray(leaves_list(self.linkage), np.intp)

    def cut(self, correlation: float) -> Indices:
        """For each leaf, the number of its branch, when branches end at this mean correlation."""
        if not len(self.linkage):
            return np.ones(len(self.modules), np.intp)
        from scipy.cluster.hierarchy import fcluster

        return np.asarray(fcluster(self.linkage, 1 - correlation, "distance"), np.intp)
