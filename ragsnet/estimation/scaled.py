"""The data as the estimators see it: centred or adjusted, scaled, and decomposed."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import CACHED_VALUES, Floats, chunks
from ragsnet.estimation.conditioning import require_comparable
from ragsnet.estimation.spectrum import Spectrum, sample_covariance
from ragsnet.estimation.subspace import Subspace
from ragsnet.preparing import Dataset, orthonormal_basis
from ragsnet.system.memory import require_memory


@dataclass(frozen=True)
class ScaledData:
    """A data set with the decomposition of its covariance matrix, which serves every λ."""

    dataset: Dataset
    scales: Floats
    variances: Floats
    """After scaling: of 0 dimensions if they are all 1."""
    kurtosis: Floats
    covariance: Spectrum
    coordinates: Floats
    """The rows, in the eigenvectors of the covariance."""

    @classmethod
    def of(cls, dataset: Dataset, standardize: bool, is_rough: bool = False) -> Self:
        """With `is_rough`, the coordinates may have only single precision."""
        n, p = dataset.values.shape
        require_memory(
            8 * n * p, "Centring the data", "Ask for more memory, or use --most-variable."
        )
        rows = dataset.residuals()
        variances = np.einsum("ij,ij->j", rows, rows) / n
        if standardize:
            scales, variances = np.sqrt(variances), np.ones(())
            rows /= scales
        else:
            require_comparable(variances, dataset.variable_names)
            scales = np.ones(p)
        kurtosis = _kurtosis(rows, variances)
        covariance, coordinates = sample_covariance(rows, overwrite=True, is_rough=is_rough)
        return cls(dataset, scales, variances, kurtosis, covariance, coordinates)

    @property
    def degrees_of_freedom(self) -> int:
        return self.dataset.n_samples - int(orthonormal_basis(self.dataset.design).shape[1])

    def within(self, span: Subspace) -> Floats:
        """The rows' coordinates in a subspace that holds them."""
        return self.coordinates @ span.members[self.covariance].T


def _kurtosis(rows: Floats, variances: Floats) -> Floats:
    sums = np.zeros(rows.shape[1])
    for some in chunks(len(rows), CACHED_VALUES // rows.shape[1]):
        squares = np.square(rows[some]) / variances
        sums += np.einsum("ij,ij->j", squares, squares)
    return sums / len(rows)
