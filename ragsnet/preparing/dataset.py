"""The data set as prepared."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ragsnet.arrays import Floats, Indices, Mask
from ragsnet.preparing import covariates
from ragsnet.preparing.cleaning import positions_among
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import COHORT


class FilledCells(NamedTuple):
    """Where gaps were filled in. It has its own names, as variables may be dropped later."""

    variable_names: tuple[str, ...]
    mask: Mask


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
    n_hidden: int = 0
    """How many of the design's last columns are hidden components."""
    filled: FilledCells | None = None

    @property
    def sheet(self) -> SampleSheet:
        """The sample sheet, or else what the file says about its samples."""
        return SampleSheet.of(self)

    @property
    def known_design(self) -> Floats:
        """The design without its hidden components."""
        return self.design[:, : self.design.shape[1] - self.n_hidden]

    @property
    def cohorts(self) -> dict[str, Indices]:
        """The rows of each table that was joined as a cohort. Else it is empty."""
        if self.provenance.settings.join != "cohorts":
            return {}
        cells = np.array(self.sheet.cells[COHORT])
        rows = {name: np.flatnonzero(cells == name) for name in self.provenance.tables}
        return {name: members for name, members in rows.items() if len(members)}

    def is_filled(self) -> Mask:
        """For each value, whether it stands for a gap."""
        if self.filled is None:
            return np.zeros(self.values.shape, bool)
        return self.filled.mask[:, positions_among(self.filled.variable_names, self.variable_names)]

    def residuals(self) -> Floats:
        """The rows to fit, as a new array: the values with the design regressed out."""
        rows = covariates.residuals(self.values, self.design)
        if self.is_constrained:
            # Each cohort has a sum of its own, as each was scaled alone.
            for some in self.cohorts.values() or [np.arange(self.n_samples)]:
                order = np.argsort(np.array(self.sample_names)[some], kind="stable")
                if len(some) > self.n_variables:
                    rows[some] = covariates.refilled(rows[some], self.design[some], order)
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
            filled=self.filled and self.filled._replace(mask=self.filled.mask[rows]),
        )
