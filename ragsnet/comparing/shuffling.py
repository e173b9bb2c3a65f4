"""Shuffling the groups' labels in the ways that the study's design allows."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Indices


@dataclass(frozen=True)
class Shuffler:
    """A subject's samples in one group form a unit, which keeps one label.

    Labels move among the units of a subject that has several, and among all the other units.
    """

    unit_of_sample: Indices
    unit_labels: Indices
    unit_strata: Indices
    """Ascending. Labels move within a stratum."""
    seed: int

    @classmethod
    def of(cls, labels: Indices, subjects: Indices, seed: int) -> Self:
        units, unit_of_sample = np.unique(np.c_[subjects, labels], axis=0, return_inverse=True)
        owners, unit_labels = units.T
        strata = np.where(np.bincount(owners)[owners] > 1, owners + 1, 0)
        order = np.argsort(strata, kind="stable")
        return cls(
            np.argsort(order)[unit_of_sample.ravel()], unit_labels[order], strata[order], seed
        )

    def labels(self, number: int) -> Indices:
        """Each sample's group in this shuffle. Number 0 is the study itself."""
        if number == 0:
            return self.unit_labels[self.unit_of_sample]
        keys = np.random.default_rng([self.seed, number]).random(len(self.unit_labels))
        return self.unit_labels[np.lexsort((keys, self.unit_strata))][self.unit_of_sample]

    def log_arrangements(self) -> float:
        """The natural logarithm of the number of different shuffles."""
        ties = np.unique(np.c_[self.unit_strata, self.unit_labels], axis=0, return_counts=True)[1]
        orders = sum(math.lgamma(size + 1) for size in np.bincount(self.unit_strata))
        return orders - sum(math.lgamma(size + 1) for size in ties)
