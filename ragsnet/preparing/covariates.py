"""Designs, and what is left of the data once they are regressed out."""

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask, chunks
from ragsnet.preparing.cleaning import MIN_SAMPLES

NEGLIGIBLE = 1e-9  # A relative size below which only rounding is left, well above a double's 1e-16.
_EXACT_FIT = 1e-28  # The square of some fifty times a double's precision.


def orthonormal_basis(design: Floats) -> Floats:
    """Orthonormal columns that span the design, however many of its own are redundant."""
    left, singular_values, _ = np.linalg.svd(design, full_matrices=False)
    basis: Floats = left[:, singular_values > NEGLIGIBLE * singular_values[0]]
    return basis


def rank(design: Floats) -> int:
    """The degrees of freedom that a design takes."""
    return int(orthonormal_basis(design).shape[1])


def spare_samples(design: Floats) -> int:
    """How many more columns a design could take and leave enough to fit; negative if too many."""
    return len(design) - rank(design) - (MIN_SAMPLES - 1)


def has_no_residual(design: Floats) -> Mask:
    """The samples that a design fits exactly, such as one that is alone in its batch."""
    return np.asarray(np.square(orthonormal_basis(design)).sum(axis=1) > 1 - NEGLIGIBLE)


def residuals(values: Floats, design: Floats) -> Floats:
    """A new array. The design's first column is the intercept."""
    centred = np.empty_like(values, order="C")  # So that rounding does not depend on the layout.
    for columns in chunks(values.shape[1], 256):  # Turning a table is twice as fast in strips.
        centred[:, columns] = values[:, columns]
    centred -= centred.mean(axis=0)
    if design.shape[1] > 1:
        basis = orthonormal_basis(design)
        for columns in chunks(centred.shape[1], 4096):
            centred[:, columns] -= basis @ (basis.T @ centred[:, columns])
    return centred


def standardized(values: Floats, design: Floats) -> Floats:
    """Residuals of unit variance. A variable of which only rounding is left becomes zero."""
    rows = residuals(values, design)
    squares = np.einsum("ij,ij->j", rows, rows)
    is_left = squares > _EXACT_FIT * np.einsum("ij,ij->j", values, values)
    rows *= is_left / np.sqrt(np.where(is_left, squares / len(rows), 1))
    return rows


def sums_of_squares(values: Floats, design: Floats) -> Floats:
    """Each column's residual sum of squares, without a copy of the whole matrix."""
    blocks = (residuals(values[:, columns], design) for columns in chunks(values.shape[1], 1024))
    return np.concatenate([np.einsum("ij,ij->j", block, block) for block in blocks])


def is_explained(values: Floats, design: Floats) -> Mask:
    """Which columns the covariates determine exactly."""
    if design.shape[1] == 1:
        return np.zeros(values.shape[1], bool)
    return sums_of_squares(values, design) <= NEGLIGIBLE**2 * sums_of_squares(values, design[:, :1])


def refilled(rows: Floats, design: Floats, order: Indices) -> Floats:
    """Give average variance to each combination of the variables that has none.

    Log ratios sum to zero, and so do the residuals of a hidden component, weighted by its
    loadings. With more samples than variables, a fit would take that identity for the strongest of
    all dependences. What is added is uncorrelated with the data, so the covariance matrix changes
    in those directions only. `order` fixes it whatever the order of the rows.
    """
    n, p = rows.shape
    basis = orthonormal_basis(design)
    if n - basis.shape[1] < p:
        return rows
    lengths = np.linalg.norm(rows, axis=0)
    scaled = rows / np.where(lengths > 0, lengths, 1)
    variances, directions = np.linalg.eigh(scaled.T @ scaled)
    is_flat = variances < NEGLIGIBLE
    taken = np.hstack([basis, scaled @ directions[:, ~is_flat] / np.sqrt(variances[~is_flat])])
    filler = np.empty((n, int(is_flat.sum())))
    filler[order] = np.random.default_rng(0).standard_normal(filler.shape)
    filler, _ = np.linalg.qr(filler - taken @ (taken.T @ filler))
    return np.asarray(rows + filler @ directions[:, is_flat].T * lengths)
