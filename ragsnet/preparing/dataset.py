"""The data set as prepared."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.preparing import covariates
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.reading import Matrix


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset(Matrix):
    """A matrix that is ready to fit: complete, with distinct variables that all vary."""

    design: Floats
    """The intercept, the covariates and the hidden components to regress out, by sample."""
    groups: Indices | None = None
    """For each sample, the number of the subject or group that it must stay with."""
    samples: SampleTable | None = None
    """What the checks measured of each sample."""
    is_constrained: bool = False
    """Whether preparing has fixed a sum of the variables, as centred log ratios do."""

    @property
    def sheet(self) -> SampleSheet:
        """The sample sheet, or else what the file says about its samples."""
        return SampleSheet.of(self)

    def residuals(self) -> Floats:
        """The rows to fit, as a new array: the values with the design regressed out."""
        rows = covariates.residuals(self.values, self.design)
        if self.is_constrained:
            order = np.argsort(self.sample_names, kind="stable")
            covariates.refill_flat_directions(rows, self.design, order)
        return rows

    def subset(self, samples: Mask | Indices) -> Self:
        """Some of the samples. A variable need not vary among them."""
        rows = np.arange(self.n_samples)[samples]
        return replace(
            self,
            values=self.values[rows],
            sample_names=tuple(self.sample_names[row] for row in rows),
            design=self.design[rows],
            groups=None if self.groups is None else self.groups[rows],
            samples=self.samples and self.samples.subset(rows),
        )
