"""What the checks look at, and what each of them returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.messages import Advice
from ragsnet.preparing import covariates
from ragsnet.preparing.components import Components
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.distances import Distances, measure_distances
from ragsnet.preparing.panel import panel_columns
from ragsnet.settings.preparing import PrepareSettings


@dataclass(frozen=True, eq=False)
class Evidence:
    """The data as they will be fitted, cut to a panel of variables. Each measure is taken once."""

    panel: Dataset
    """Its design also holds the groups that are to be compared: their difference is no fault."""
    settings: PrepareSettings
    rows: Indices
    """Where its samples stand in the whole data set."""

    @classmethod
    def of(cls, dataset: Dataset, settings: PrepareSettings) -> Self:
        columns = panel_columns(dataset.variable_names, dataset.n_samples)
        panel = replace(
            dataset,
            values=dataset.values[:, columns],
            variable_names=tuple(dataset.variable_names[column] for column in columns),
            design=expected_design(dataset, settings),
        )
        return cls(panel, settings, np.arange(dataset.n_samples))

    @cached_property
    def basis(self) -> Floats:
        return covariates.orthonormal_basis(self.panel.design)

    @property
    def degrees_of_freedom(self) -> int:
        return max(1, self.panel.n_samples - self.basis.shape[1])

    @cached_property
    def scaled(self) -> Floats:
        return covariates.standardized(self.panel.values, self.panel.design)

    @cached_property
    def components(self) -> Components:
        return Components.of(self.scaled, self.degrees_of_freedom)

    @cached_property
    def distances(self) -> Distances:
        return measure_distances(self.panel.values, self.panel.design)

    def names(self, samples: Mask | Indices | Sequence[int]) -> list[str]:
        rows = np.arange(self.panel.n_samples)[np.asarray(samples)]
        return [self.panel.sample_names[row] for row in rows]

    def only(self, samples: Mask | Indices) -> Self:
        return replace(self, panel=self.panel.subset(samples), rows=self.rows[samples])

    def adjusted_for(self, regressors: Floats) -> Self:
        design = np.column_stack([self.panel.design, regressors])
        return replace(self, panel=replace(self.panel, design=design))


@dataclass(frozen=True, eq=False)
class Finding:
    advice: Sequence[Advice]
    mended: Evidence
    """The evidence without this fault, so that later checks do not report it under other names."""
    flagged: Mapping[str, Indices] = field(default_factory=dict)
    """For each word of samples.csv's flags, the rows of the whole data set that get it."""


def expected_design(dataset: Dataset, settings: PrepareSettings) -> Floats:
    if settings.compare_by is None:
        return dataset.design
    groups = dataset.sheet.levels(settings.compare_by)
    if len(groups.levels) > dataset.n_samples / 3:  # These are no groups, and compare will say so.
        return dataset.design
    return np.hstack([dataset.design, np.nan_to_num(groups.regressors())])


def ways_with_groups(evidence: Evidence, heading: str) -> str:
    """What to do with groups that are real, for a message."""
    if evidence.settings.compare_by:
        return "keep them, or take one with --where"
    return f"keep them, take one with --where, or use ragsnet compare --by {heading}"
