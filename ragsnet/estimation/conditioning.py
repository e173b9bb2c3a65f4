"""Refusing the fits that double precision cannot hold, instead of returning noise."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.estimation.spectrum import Spectrum

# Of two terms this far apart, the smaller keeps only about four digits in their sum.
_WIDEST_RATIO = 1e12
# Here the least eigenvalue of a decomposition keeps about three digits.
_WORST_CONDITION = 1e13
# Selection squares partial correlations and inverts the squares.
_SMALLEST_PCOR = 1e-100


def require_comparable(variances: Floats, names: Sequence[str]) -> None:
    """Refuse variances so far apart that the smallest would be lost beside the largest."""
    largest, smallest = int(variances.argmax()), int(variances.argmin())
    if (ratio := variances[largest] / variances[smallest]) > _WIDEST_RATIO:
        raise DataError(
            f"the variance of {names[largest]} is {ratio:.0e} times that of {names[smallest]}, "
            "which rounding would swamp. Leave out --no-standardize, or use --transform."
        )


@contextmanager
def within_range(penalty: float) -> Iterator[None]:
    """Report overflow, or a matrix that rounding made singular, as the fault of this λ."""
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            yield
    except (FloatingPointError, np.linalg.LinAlgError) as error:
        raise DataError(
            f"at λ = {penalty:.3g} the estimate is lost in rounding. λ or the target is far out of "
            "scale with the data, or some variables determine others. Leave out any of "
            "--no-standardize, --target and --lambda, or give a larger --lambda if this is tiny."
        ) from error


def is_well_conditioned(condition_number: float) -> bool:
    """Whether such a matrix's least eigenvalue still has a few correct digits."""
    return condition_number < _WORST_CONDITION


def require_resolved(precision: Spectrum, is_compressed: bool = False) -> None:
    """For use `within_range`. If the matrix is compressed, its diagonal is not the variables'."""
    least_diagonal = precision.all_eigenvalues().min()  # A lower bound, which mostly will do.
    if least_diagonal < precision.baseline / _WIDEST_RATIO and not is_compressed:
        least_diagonal = precision.diagonal().min()
    if (
        precision.eigenvalues.min() <= 0
        or least_diagonal < precision.baseline / _WIDEST_RATIO
        or 0 < np.abs(precision.offsets).max() < _SMALLEST_PCOR * least_diagonal
    ):
        raise FloatingPointError
