"""The data set as prepared."""

from dataclasses import dataclass

from ragsnet.arrays import Floats, Indices
from ragsnet.reading.matrix import Matrix


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset(Matrix):
    """A matrix that is ready to fit: complete, with distinct variables that all vary."""

    design: Floats
    """The intercept and the covariates to regress out, one row for each sample."""
    groups: Indices | None = None
    """For each sample, the number of the subject or group that it must stay with."""
