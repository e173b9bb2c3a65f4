"""Designs, and what is left of the data once they are regressed out."""

import numpy as np

from ragsnet.arrays import Floats, Mask, chunks


def orthonormal_basis(design: Floats) -> Floats:
    """Orthonormal columns that span the design, however many of its own are redundant."""
    left, singular_values, _ = np.linalg.svd(design, full_matrices=False)
    basis: Floats = left[:, singular_values > 1e-9 * singular_values[0]]
    return basis


def residuals(values: Floats, design: Floats) -> Floats:
    """A new array. The design's first column is the intercept."""
    centred = np.array(values, order="C")  # So that rounding does not depend on the file's layout.
    centred -= centred.mean(axis=0)
    if design.shape[1] > 1:
        basis = orthonormal_basis(design)
        for columns in chunks(centred.shape[1], 4096):
            centred[:, columns] -= basis @ (basis.T @ centred[:, columns])
    return centred


def sums_of_squares(values: Floats, design: Floats) -> Floats:
    """Each column's residual sum of squares, without a copy of the whole matrix."""
    blocks = (residuals(values[:, columns], design) for columns in chunks(values.shape[1], 1024))
    return np.concatenate([np.einsum("ij,ij->j", block, block) for block in blocks])


def is_explained(values: Floats, design: Floats) -> Mask:
    """Which columns the covariates determine exactly."""
    if design.shape[1] == 1:
        return np.zeros(values.shape[1], bool)
    return sums_of_squares(values, design) <= 1e-20 * sums_of_squares(values, design[:, :1])
