"""The part of a fit that selection reads."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ragsnet.arrays import Floats
from ragsnet.estimation import Fit, Spectrum


@dataclass(frozen=True)
class Evidence:
    precision: Spectrum
    covariance: Spectrum
    freedom: int
    excess_kurtosis: Floats
    """Of each variable; 0 where it is negative or unknown."""

    @classmethod
    def of(cls, fit: Fit) -> Self:
        unknown = np.zeros(fit.sample_covariance.size)
        excess = unknown if fit.kurtosis is None else np.maximum(fit.kurtosis - 3, 0)
        return cls(fit.spectrum, fit.sample_covariance, fit.degrees_of_freedom, excess)

    @property
    def n_variables(self) -> int:
        return self.precision.size
