"""Which edges differ. The whole search is repeated on shuffled labels, which gives its error rate.

The constants were chosen on simulations; docs/compare-method.md measures them on fresh ones.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import chdtri

from ragsnet.arrays import Floats, Indices, Mask, ReadOnlyArrays
from ragsnet.comparing.candidate_pairs import most_different
from ragsnet.comparing.exchangeable import scaled_within
from ragsnet.comparing.shuffling import Shuffler
from ragsnet.estimation import Fit, Spectrum, sample_covariance
from ragsnet.qvalues import step_up
from ragsnet.selection import (
    Neighborhoods,
    PairList,
    effects_of,
    most_neighbors,
    select_edges,
)
from ragsnet.settings.selection import SelectSettings
from ragsnet.system.threads import blas_threads

# The candidates: the pooled network's strongest pairs, and the pairs that differ most.
_FAVOURED_PER_VARIABLE = 4
_SCANNED_PER_VARIABLE = 2
_MOST_COUNTED = 5000  # More variables bring no more differences within reach.
_NEIGHBOR_FDR = 0.3  # A missed neighbour makes false differences; a false one costs little.
# Nominal p-values: to be looked at closely, to count as a neighbour, and to be reported at all.
_PROMISING, _CHANGED, _CONFIRMED = 0.07, 5e-4, 0.05
_CLEARLY = 2.0  # Standard errors.
_TIE = 1e-9  # A shuffle that renames the groups gives the same scores but for rounding.
_NEARLY_ONE = 1 - 1e-9  # Keeps the z of two identical variables finite.


@dataclass(frozen=True, eq=False)
class EdgeSearch:
    """The pairs that one assignment of labels makes out to differ."""

    pairs: PairList
    """With their scores: half of χ², plus the logarithm of the weight."""
    weights: Floats
    neighbors: PairList

    def best_at_each(self, n_variables: int) -> Floats:
        best = np.zeros(n_variables)
        for ends in (self.pairs.first, self.pairs.second):
            np.maximum.at(best, ends, self.pairs.values)
        return best


@dataclass(frozen=True, eq=False)
class EdgeTests(ReadOnlyArrays):
    """The pairs that came through the search, best first. All others have p = q = 1."""

    pairs: PairList
    pvalue: Floats
    qvalue: Floats
    neighbors: PairList
    """The edges whose ends were held fixed."""
    variable_pvalue: Floats
    """For each variable, that of its best pair among the best pairs of all variables."""


@dataclass(frozen=True, eq=False)
class EdgeJob:
    """Task 0 searches the study, and each other task a shuffle."""

    rows: Floats
    residuals: Floats
    neighbors: PairList
    """The pooled network, which is blind to the labels."""
    favoured: PairList
    """Its edges and near edges, with the weights that make them easier to report."""
    shuffler: Shuffler

    @classmethod
    def of(cls, rows: Floats, residuals: Floats, pooled: Fit, shuffler: Shuffler) -> Self:
        p = pooled.n_variables
        neighbors = select_edges(pooled, SelectSettings(fdr=_NEIGHBOR_FDR)).edges
        count = _FAVOURED_PER_VARIABLE * min(p, _MOST_COUNTED)
        strongest = select_edges(pooled, SelectSettings(top=count)).edges
        pairs = PairList.joined([neighbors, strongest]).distinct()
        everyone = _GroupCovariances(
            [pooled.sample_covariance], np.array([len(rows)]), _most(shuffler)
        )
        z, _ = everyone.at_each_end(pairs, neighbors).mean(axis=0)
        pairs = PairList(pairs.first, pairs.second, z[0]).strongest_first()
        # About a third of all weight goes to these few pairs, most of it to the first.
        weights = 1 + p * (p - 1) / 8 / (p + np.arange(len(pairs)))
        favoured = PairList(pairs.first, pairs.second, weights)
        return cls(rows, residuals, neighbors, favoured, shuffler)

    def run(self, number: int) -> EdgeSearch:
        with blas_threads(1):
            return self._search(self.shuffler.labels(number))

    def tests(self, searches: Sequence[EdgeSearch]) -> EdgeTests:
        study, p = searches[0], self.rows.shape[1]
        expected = _expected_by_chance([search.pairs.values for search in searches])
        qvalue = step_up(expected / np.arange(1, len(expected) + 1))
        all_weight = math.comb(p, 2) + (self.favoured.values - 1).sum()
        pvalue = np.minimum(expected * study.weights / all_weight, qvalue)
        as_good = _expected_by_chance([search.best_at_each(p) for search in searches])
        return EdgeTests(study.pairs, pvalue, qvalue, study.neighbors, (as_good / p).clip(max=1))

    def _search(self, labels: Indices) -> EdgeSearch:
        sizes = np.bincount(labels)
        covariances = [sample_covariance(self.rows[labels == g])[0] for g in range(len(sizes))]
        groups = _GroupCovariances(covariances, sizes, _most(self.shuffler))
        promising, changed, confirmed = chdtri(len(sizes) - 1, [_PROMISING, _CHANGED, _CONFIRMED])

        # The pooled network lacks an edge that is reversed, so all pairs are scanned as well.
        count = _SCANNED_PER_VARIABLE * min(self.rows.shape[1], _MOST_COUNTED)
        scanned = most_different(scaled_within(self.residuals, labels), labels, count)
        unweighted = PairList(scanned.first, scanned.second, np.ones(len(scanned)))
        pairs = PairList.joined([self.favoured, unweighted]).distinct()

        # An edge that changed would pass its change on to the pairs around it, unless held fixed.
        at_ends = np.array([_heterogeneity(*z) for z in groups.at_each_end(pairs, self.neighbors)])
        at_both = PairList(pairs.first, pairs.second, at_ends.min(axis=0))
        changes = at_both[at_both.values > changed].strongest_first()
        neighbors = PairList.joined([changes, self.neighbors]).distinct()

        pairs = pairs[at_ends.max(axis=0) > promising]
        strict = groups.given_both_ends(pairs, neighbors)
        is_confirmed = _heterogeneity(*strict) > confirmed
        pairs, strict = pairs[is_confirmed], strict[..., is_confirmed]
        # One end's neighbours tell more surely whether an edge is there, but misjudge its size.
        keen = groups.at_each_end(pairs, neighbors).mean(axis=0)
        statistics = _heterogeneity(*np.where(_is_in_all_groups(*strict), strict, keen))
        scored = PairList(pairs.first, pairs.second, statistics / 2 + np.log(pairs.values))
        order = scored.order_of_strength()
        return EdgeSearch(scored[order], pairs.values[order], neighbors)


@dataclass(frozen=True)
class _GroupCovariances:
    """Partial correlations in each group, as Fisher's z and its precision: 2 × groups × pairs."""

    covariances: Sequence[Spectrum]
    sizes: Indices
    most: int

    def at_each_end(self, pairs: PairList, edges: PairList) -> Floats:
        """Given one end's neighbours, and given the other's."""
        ends = np.r_[pairs.first, pairs.second], np.r_[pairs.second, pairs.first]
        return np.array(np.split(self._z(*ends, edges, first_only=True), 2, axis=2))

    def given_both_ends(self, pairs: PairList, edges: PairList) -> Floats:
        return self._z(pairs.first, pairs.second, edges, first_only=False)

    def _z(self, first: Indices, second: Indices, edges: PairList, *, first_only: bool) -> Floats:
        around = Neighborhoods.of(edges, self.covariances[0].size, self.most)
        effects = [
            effects_of(covariance, int(size), first, second, around, first_only=first_only)
            for covariance, size in zip(self.covariances, self.sizes, strict=True)
        ]
        values = np.array([each.effect for each in effects])
        precisions = np.maximum([each.freedom - 2 for each in effects], 1)
        # A pair that one group cannot measure shows no difference.
        values = np.where(np.isnan(values).any(axis=0), 0, values)
        return np.array([np.arctanh(values.clip(-_NEARLY_ONE, _NEARLY_ONE)), precisions])


def _expected_by_chance(scores: Sequence[Floats]) -> Floats:
    """For each of the study's scores, which come first, how many in one shuffle would reach it."""
    chance = np.sort(np.concatenate(scores[1:]))
    reaching = len(chance) - np.searchsorted(chance, scores[0] * (1 - _TIE))
    return np.asarray((1 + reaching) / len(scores))


def _most(shuffler: Shuffler) -> int:
    return most_neighbors(int(np.bincount(shuffler.labels(0)).min()))


def _is_in_all_groups(z: Floats, precisions: Floats) -> Mask:
    """Whether each pair is an edge of one sign in every group."""
    errors = z * np.sqrt(precisions)
    return np.asarray((errors.min(axis=0) > _CLEARLY) | (errors.max(axis=0) < -_CLEARLY))


def _heterogeneity(z: Floats, precisions: Floats) -> Floats:
    """Cochran's Q for each pair: nominally χ², with one degree of freedom less than the groups."""
    mean = (precisions * z).sum(axis=0) / precisions.sum(axis=0)
    return np.asarray((precisions * (z - mean) ** 2).sum(axis=0))
