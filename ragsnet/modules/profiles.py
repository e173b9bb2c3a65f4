"""Variables as unit vectors, whose inner products are their correlations."""

import numpy as np

from ragsnet.arrays import Floats, Indices
from ragsnet.estimation import Fit


def profiles_of(fit: Fit, variables: Indices | slice = slice(None)) -> Floats:
    """A row for each variable: its standardised values, up to a rotation of the samples."""
    covariance = fit.sample_covariance
    return unit_rows(covariance.vectors[variables] * np.sqrt(covariance.eigenvalues))


def unit_rows(rows: Floats) -> Floats:
    """In place. A row of zeros stays."""
    lengths = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    rows /= np.where(lengths > 0, lengths, 1)[:, None]
    return rows


def smaller_gram(profiles: Floats) -> Floats:
    """The correlation matrix, or a smaller one with the same positive eigenvalues."""
    return profiles @ profiles.T if len(profiles) <= profiles.shape[1] else profiles.T @ profiles


def leading_component(profiles: Floats) -> tuple[Floats, float]:
    """The loadings of the first principal component, with a positive sum, and its variance."""
    variances, vectors = np.linalg.eigh(smaller_gram(profiles))
    is_few = len(vectors) == len(profiles)
    loadings = vectors[:, -1] if is_few else profiles @ vectors[:, -1] / np.sqrt(variances[-1])
    return loadings * np.copysign(1, loadings.sum()), float(variances[-1])
