"""Variables as unit vectors, whose inner products are their correlations."""

from collections.abc import Sequence

import numpy as np

from ragsnet.arrays import Floats, Indices, smaller_gram
from ragsnet.estimation import Fit

ROUNDING = 1e-12
"""Sums of a few thousand products of unit vectors that differ by less than this are equal."""
_LANCZOS_FROM = 200
"""From about this order of a matrix, one eigenvector is found much sooner than all."""


def profiles_of(fit: Fit, variables: Indices | slice = slice(None)) -> Floats:
    """A row for each variable: its standardised values, up to a rotation of the samples."""
    covariance = fit.sample_covariance
    return unit_rows(covariance.vectors[variables] * np.sqrt(covariance.eigenvalues))


def profiles_from(values: Floats) -> Floats:
    """The same from a matrix with samples in rows."""
    return unit_rows(np.subtract(values.T, values.mean(axis=0)[:, None], order="C"))


def unit_rows(rows: Floats) -> Floats:
    """In place. A row of zeros stays."""
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    rows /= np.where(lengths > 0, lengths, 1)[:, None]
    return rows


def leading_component(profiles: Floats) -> tuple[Floats, float]:
    """The loadings of the first principal component, with a positive sum, and its variance."""
    gram = smaller_gram(profiles)
    if len(gram) < _LANCZOS_FROM:
        variances, vectors = np.linalg.eigh(gram)
    else:
        from scipy.sparse.linalg import eigsh

        start = np.random.default_rng(0).standard_normal(len(gram))
        variances, vectors = eigsh(gram, 1, which="LA", v0=start)
    is_few = len(vectors) == len(profiles)
    loadings = vectors[:, -1] if is_few else profiles @ vectors[:, -1] / np.sqrt(variances[-1])
    return loadings * np.copysign(1, loadings.sum()), float(variances[-1])


def correlations_of(sums: Sequence[Floats]) -> Floats:
    """The correlations between sums of profiles. An empty sum's are 0."""
    rows = unit_rows(np.array(sums)) if sums else np.empty((0, 0))
    return rows @ rows.T
