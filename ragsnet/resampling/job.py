"""One resample: a subsample, and the whole of estimate and select on it."""

import hashlib
from dataclasses import dataclass

import numpy as np

from ragsnet.arrays import Indices
from ragsnet.errors import DataError
from ragsnet.estimation import Fit, Target, fit_dataset
from ragsnet.preparing import (
    MIN_SAMPLES,
    MIN_VARIABLES,
    Dataset,
    is_explained,
    keep_variables,
    orthonormal_basis,
    varies,
)
from ragsnet.selection import select_edges
from ragsnet.settings.estimation import EstimateSettings
from ragsnet.settings.selection import SelectSettings
from ragsnet.system.threads import blas_threads
from ragsnet.version import __version__


@dataclass(frozen=True)
class Job:
    """All that a worker needs. A resample depends on this and on its own number alone."""

    dataset: Dataset
    target: Target
    estimation: EstimateSettings
    selection: SelectSettings
    size: int
    """The samples, or the groups if there are any, in each subsample."""
    seed: int

    def rows(self, number: int) -> Indices:
        units = units_of(self.dataset)
        random = np.random.default_rng([self.seed, number])
        return np.flatnonzero(np.isin(units, random.choice(units.max() + 1, self.size, False)))

    def run(self, number: int) -> Indices:
        """The selected pairs, each as first·p + second."""
        # One BLAS thread everywhere, so that rounding is the same however the work is spread.
        with blas_threads(1):
            return self._selected_pairs(self.rows(number))

    def fingerprint(self, fit: Fit) -> str:
        """Equal for equal work, even where two processors differ in the last digit of a log."""
        dataset = self.dataset
        probe = np.cos(np.arange(dataset.n_samples))
        sketches = [np.einsum("i,ij->j", probe, m) for m in (dataset.values, dataset.design)]
        sketches += [fit.target_sketch(), units_of(dataset)]
        settings = self.estimation, self.selection, self.size, self.seed, self.target.name
        digest = hashlib.sha256(repr((__version__, dataset.variable_names, settings)).encode())
        for sketch in sketches:
            digest.update(sketch.astype(np.float32).tobytes())
        return digest.hexdigest()[:16]

    def _selected_pairs(self, rows: Indices) -> Indices:
        whole = self.dataset
        subsample = whole.subset(rows)
        if len(rows) - orthonormal_basis(subsample.design).shape[1] < 2:
            raise DataError("a subsample is too small for the covariates. Raise --subsample.")
        # A variable that is constant here has no edge in this resample.
        usable = varies(subsample.values)
        usable &= ~is_explained(subsample.values, subsample.design)
        if usable.sum() < MIN_VARIABLES:
            return np.empty(0, np.intp)
        fit = fit_dataset(keep_variables(subsample, usable), self.target, self.estimation)
        edges = select_edges(fit, self.selection).edges
        original = np.flatnonzero(usable)
        return original[edges.first] * whole.n_variables + original[edges.second]


def units_of(dataset: Dataset) -> Indices:
    """For each sample, the number of the unit with which it is drawn."""
    return np.arange(dataset.n_samples) if dataset.groups is None else dataset.groups


def subsample_size(dataset: Dataset, subsample: float) -> int:
    n_units = int(units_of(dataset).max()) + 1
    size = int(subsample) if subsample >= 1 else max(MIN_SAMPLES, round(subsample * n_units))
    if size >= n_units:
        noun = "samples" if dataset.groups is None else "groups"
        raise DataError(
            f"subsamples of {size} would hold all {n_units} {noun}, and never vary. "
            "Lower --subsample."
        )
    return size
