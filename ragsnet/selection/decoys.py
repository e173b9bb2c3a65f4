"""Fits of the same data in which half of the variables are cut loose from the others."""

from dataclasses import dataclass, replace

import numpy as np

from ragsnet.arrays import Mask
from ragsnet.estimation.fit import Fit
from ragsnet.estimation.spectrum import sample_covariance


@dataclass(frozen=True)
class Decoy:
    """Pairs across the halves are null, while each half keeps its real structure."""

    fit: Fit
    is_moved: Mask
    """The half whose samples were mixed."""


def decoy_of(fit: Fit, number: int) -> Decoy:
    """The same number gives the same decoy."""
    random = np.random.default_rng(number)
    is_moved = random.permutation(fit.n_variables) < fit.n_variables // 2
    covariance, freedom = fit.sample_covariance, fit.degrees_of_freedom
    rank = len(covariance.eigenvalues)
    size = min(freedom, 2 * rank)
    factor = covariance.vectors * np.sqrt(size * covariance.eigenvalues)
    rotation, triangle = np.linalg.qr(random.standard_normal((freedom, rank)))
    rotation *= np.sign(triangle.diagonal())
    if freedom > size:
        rotation = np.vstack([rotation[:rank], np.linalg.qr(rotation[rank:], "r")])
    rows = np.zeros((size, fit.n_variables))
    rows[:rank] = factor.T
    rows[:, is_moved] = rotation @ factor[is_moved].T
    return Decoy(replace(fit, sample_covariance=sample_covariance(rows)[0]), is_moved)
