"""The precision matrix at any λ, from a sample covariance and a target."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.estimation.conditioning import require_resolved, within_range
from ragsnet.estimation.estimators import Estimator, shifted
from ragsnet.estimation.spectrum import Spectrum, TargetMatrix
from ragsnet.estimation.subspace import Compressed, Subspace


@dataclass(frozen=True, eq=False)
class Shrinkage:
    """It keeps what does not depend on λ."""

    estimator: Estimator
    covariance: Spectrum
    target: TargetMatrix

    @cached_property
    def span(self) -> Subspace:
        return Subspace.around([self.target, self.covariance])

    def at(self, penalty: float) -> Spectrum | Compressed:
        """The estimate, unless rounding would ruin it. A target in factors leaves it compressed."""
        with within_range(penalty):
            if isinstance(self.target, Spectrum):
                block = self._within_span(self.target, penalty)
                require_resolved(block, is_compressed=True)
                return Compressed(self.span, block)
            precision = self._in_full(self.target, penalty)
            require_resolved(precision)
            return precision

    def _in_full(self, target: Floats, penalty: float) -> Spectrum:
        estimator, covariance = self.estimator, self.covariance
        weight, shift = estimator.blend(penalty, target)
        if shift.ndim:
            e, vectors = np.linalg.eigh(shifted(weight * covariance.dense(), shift))
            return Spectrum.from_eigenpairs(vectors, estimator.precision_values(e, penalty))

        d = weight * covariance.eigenvalues
        values = estimator.precision_values(d + shift, penalty)
        if not covariance.n_hidden and values.max() > 2 * values.min():
            return Spectrum.from_eigenpairs(covariance.vectors, values)
        # Under heavy shrinkage Ω is nearly a multiple of I, and only the offsets are informative.
        smallest = 0.0 if covariance.n_hidden else d.min()
        baseline = float(estimator.precision_values(smallest + shift, penalty))
        offsets = estimator.precision_change(smallest + shift, d - smallest, penalty)
        return Spectrum(covariance.vectors, values, baseline, offsets)

    def _within_span(self, target: Spectrum, penalty: float) -> Spectrum:
        estimator, span = self.estimator, self.span
        weight, shift = estimator.blend(penalty, span.compress(target))
        e, rotation = np.linalg.eigh(shifted(weight * span.compress(self.covariance), shift))
        values = estimator.precision_values(e, penalty)
        if not span.n_hidden and values.max() > 2 * values.min():
            return Spectrum.from_eigenpairs(rotation, values)
        _, outside = estimator.blend(penalty, np.asarray(target.baseline))
        baseline = float(estimator.precision_values(outside, penalty))
        return Spectrum(rotation, values, baseline, values - baseline)
