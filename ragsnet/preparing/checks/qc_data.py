"""What the checks of the samples look at, and what each of them returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.messages import Advice
from ragsnet.preparing import covariates
from ragsnet.preparing.cleaning import SAMPLES_TO_A_LEVEL
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.distances import Distances, measure_distances
from ragsnet.preparing.pca import Components
from ragsnet.preparing.scale import representative_columns
from ragsnet.settings.preparing import PrepareSettings

FEWEST_VARIABLES = 20  # With fewer, what they have in common is as much the network as a fault.


@dataclass(frozen=True, eq=False)
class QcData:
    """The data as they will be fitted, cut to some variables. Each measure is taken once."""

    data: Dataset
    """Its design also holds the groups that are to be compared: their difference is no fault."""
    rows: Indices
    """Where its samples stand in the whole data set."""
    is_whole: bool = True

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        """Of all the samples."""
        columns = representative_columns(dataset)
        names = tuple(dataset.variable_names[column] for column in columns)
        data = replace(dataset, values=dataset.values[:, columns], variable_names=names)
        qc = cls(data, np.arange(dataset.n_samples))
        if heading := qc.settings.compare_by:
            groups = dataset.sheet.levels(heading)
            if len(groups.levels) * SAMPLES_TO_A_LEVEL <= dataset.n_samples:
                return qc.adjusted_for(np.nan_to_num(groups.regressors()))
        return qc

    @property
    def settings(self) -> PrepareSettings:
        return self.data.provenance.settings

    @cached_property
    def degrees_of_freedom(self) -> int:
        return max(1, self.data.n_samples - covariates.rank(self.data.design))

    @cached_property
    def scaled(self) -> Floats:
        return covariates.standardized(self.data.values, self.data.design)

    @cached_property
    def components(self) -> Components:
        return Components(self.scaled, self.degrees_of_freedom)

    @cached_property
    def distances(self) -> Distances:
        return measure_distances(self.data.values, self.data.design)

    def resemblance(self, sets: Sequence[Sequence[int]]) -> float:
        """The adjusted R² of the means of sets that hold every sample: their intraclass r."""
        n, total = self.data.n_samples, np.vdot(self.scaled, self.scaled)
        if len(sets) == n or not total:
            return 0
        between = sum(np.square(self.scaled[rows].sum(axis=0)).sum() / len(rows) for rows in sets)
        return float(1 - (1 - between / total) * (n - 1) / (n - len(sets)))

    def names(self, samples: Mask | Indices | Sequence[int]) -> list[str]:
        """Of some samples."""
        rows = np.arange(self.data.n_samples)[np.asarray(samples)]
        return [self.data.sample_names[row] for row in rows]

    def only(self, samples: Mask | Indices) -> Self:
        """Some samples alone."""
        return type(self)(self.data.subset(samples), self.rows[samples], is_whole=False)

    def adjusted_for(self, regressors: Floats) -> Self:
        """With further covariates."""
        design = np.column_stack([self.data.design, regressors])
        return replace(self, data=replace(self.data, design=design))


@dataclass(frozen=True, eq=False)
class CheckResult:
    """What one check of the samples found."""

    advice: Sequence[Advice]
    corrected: QcData
    """The data without it, so that later checks do not report it under other names."""
    flagged: Mapping[str, Indices] = field(default_factory=dict)
    """For each word of samples.csv's flags, the rows of the whole data set that get it."""
