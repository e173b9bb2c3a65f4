"""The steps from one table's chosen samples to values that can be fitted."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ragsnet.annotation import VariableLookup
from ragsnet.arrays import Mask
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.preparing import cleaning, covariates, missing_values, transforms
from ragsnet.preparing.averaging import average_replicates
from ragsnet.preparing.checks import outliers
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.dataset import Dataset, FilledCells
from ragsnet.preparing.hidden_factors import with_hidden_components
from ragsnet.preparing.normalizing import normalize
from ragsnet.preparing.prepared_table import has_fixed_sum
from ragsnet.preparing.replicates import Sets
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.reading import Matrix

_MOST_ROUNDS = 8  # Of dropping outliers. Only long tails yield new ones for longer.


class Preprocessed(NamedTuple):
    """A data set that is not checked yet, with what it was made from."""

    dataset: Dataset
    source: Matrix
    origins: Sets
    """For each sample, its row in the source; several, once replicates are averaged."""


def preprocess(source: Matrix, include: Sequence[str] | None, remarks: Remarks) -> Preprocessed:
    """Take every step that the settings in the source's provenance ask for."""
    settings = source.provenance.settings
    if settings.drop_outliers:
        source = _without_outliers(source, include, remarks)
    dataset, rows = _filtered_and_transformed(source, include, remarks)
    origins = [[row] for row in rows]
    if settings.average_replicates:
        dataset, sets = average_replicates(dataset, remarks)
        origins = [[rows[member] for member in members] for members in sets]
    return Preprocessed(with_hidden_components(dataset, remarks), source, origins)


def _filtered_and_transformed(
    source: Matrix, include: Sequence[str] | None, remarks: Remarks
) -> tuple[Dataset, list[int]]:
    """Also the source's rows that are kept."""
    settings = source.provenance.settings
    gapped = _chosen_variables(source, include, remarks)
    matrix = _transformed(missing_values.impute(gapped, remarks), remarks)
    is_constant = ~cleaning.varies(matrix.values)
    matrix = cleaning.drop_variables(matrix, is_constant, "without variation", remarks)
    sheet = SampleSheet.of(matrix)
    design = sheet.design(settings.adjust_for, remarks)
    explained = covariates.is_explained(matrix.values, design)
    matrix = cleaning.drop_variables(matrix, explained, "fixed by the covariates", remarks)
    if settings.most_variable is not None:
        matrix = _most_variable(matrix, settings.most_variable, remarks)
    if settings.transform == "rank":
        matrix = replace(matrix, values=transforms.normal_scores(matrix.values))
    dataset = Dataset(
        **vars(matrix),
        design=design,
        groups=sheet.groups(settings.group_by) if settings.group_by else None,
        is_constrained=settings.transform == "clr"
        or settings.normalize == "quantile"
        or has_fixed_sum(source),
    )
    if dataset.provenance.imputed:
        gaps = np.isnan(gapped.values)[_rows(dataset, gapped)]
        dataset = replace(dataset, filled=FilledCells(gapped.variable_names, gaps))
    return dataset, _rows(dataset, source)


def _chosen_variables(matrix: Matrix, include: Sequence[str] | None, remarks: Remarks) -> Matrix:
    """Distinct, and measured often enough."""
    settings = matrix.provenance.settings
    if settings.missing == "detection-limit":
        matrix = missing_values.zeros_as_gaps(matrix, remarks)
    # Before variables are chosen, as a sample's size is judged by all of them.
    if settings.transform == "log-cpm" or settings.normalize != "none":
        cleaning.require_finite(matrix)
    if settings.transform == "log-cpm":
        matrix = transforms.counts_per_million(matrix)
    matrix = normalize(matrix, remarks)
    if include is not None:
        matrix = _included(matrix, list(dict.fromkeys(include)), remarks)
    cleaning.require_finite(matrix)
    matrix = cleaning.merge_duplicates(matrix, settings.duplicates, remarks)
    if settings.min_present is not None:
        matrix = missing_values.drop_rare(matrix, settings.min_present, remarks)
    return missing_values.drop_incomplete(matrix, remarks)


def _included(matrix: Matrix, wanted: list[str], remarks: Remarks) -> Matrix:
    """The variables that a list holds, by name or else by label."""
    names = matrix.variable_names
    positions, absent = VariableLookup(names, matrix.annotation).find(wanted)
    if not positions:
        raise DataError(
            f"--include names {listed(wanted, 3)}, but the variables are named like "
            f"{listed(names[:3])}. Use the same kind of ID, or --id-column."
        )
    matrix = cleaning.keep_variables(matrix, np.isin(names, [names[p] for p in positions]))
    remarks.notes.append(f"Kept the {counted(matrix.n_variables, 'variable')} named by --include.")
    remarks.drop(absent, "listed name", "not in the data")
    provenance = replace(matrix.provenance, include=tuple(dict.fromkeys(matrix.variable_names)))
    return cleaning.require_size(replace(matrix, provenance=provenance), remarks)


def _transformed(matrix: Matrix, remarks: Remarks) -> Matrix:
    settings = matrix.provenance.settings
    if settings.transform == "clr":
        # These would vary after the transform, but only with the sample's mean.
        is_absent = matrix.values.max(axis=0) == 0
        matrix = cleaning.drop_variables(matrix, is_absent, "without variation", remarks)
        is_empty = matrix.values.max(axis=1) == 0
        matrix = cleaning.drop_samples(matrix, is_empty, "with no values", remarks)
        return transforms.centred_log_ratios(matrix, remarks)
    return transforms.logarithm(matrix, remarks) if settings.takes_logarithms else matrix


def _most_variable(matrix: Matrix, count: int, remarks: Remarks) -> Matrix:
    if count >= matrix.n_variables:
        return matrix
    spreads = covariates.sums_of_squares(matrix.values, np.ones((matrix.n_samples, 1)))
    keep = np.zeros(matrix.n_variables, bool)
    # Ties go by name, so that the order of the file does not matter.
    keep[np.lexsort((np.array(matrix.variable_names), -spreads))[:count]] = True
    remarks.notes.append(f"Kept the {count:,} most variable of {matrix.n_variables:,} variables.")
    remarks.dropped["variables of smaller variance"] = list(compress(matrix.variable_names, ~keep))
    return cleaning.keep_variables(matrix, keep)


def _rows(kept: Matrix, original: Matrix) -> list[int]:
    """Dropping samples keeps the order of the others, even where names repeat."""
    rows = [-1]
    for name in kept.sample_names:
        rows.append(original.sample_names.index(name, rows[-1] + 1))
    return rows[1:]


def _without_outliers(source: Matrix, include: Sequence[str] | None, remarks: Remarks) -> Matrix:
    """Prepares anew after each drop, since an outlier also bends the filters and the scaling."""
    n_before = source.n_samples
    for number in range(_MOST_ROUNDS + 1):
        dataset, rows = _filtered_and_transformed(source, include, Remarks())
        kinds, keep = _outliers(dataset), np.ones(source.n_samples, bool)
        keep[rows] = ~np.any(list(kinds.values()), axis=0)
        if keep.all():
            break
        if keep.sum() < max(cleaning.MIN_SAMPLES, n_before / 2) or number == _MOST_ROUNDS:
            remarks.warnings.append(
                "--drop-outliers kept finding more, and stopped before "
                f"{listed(list(compress(source.sample_names, ~keep)))}. The values have long "
                "tails, so try --transform rank instead."
            )
            return source
        for kind, marked in kinds.items():
            remarks.drop(list(compress(dataset.sample_names, marked)), "sample", outliers.WHY[kind])
        source = cleaning.keep_samples(source, keep)
        remarks.details["n_outliers"] = n_before - source.n_samples
    if source.n_samples == n_before:
        remarks.notes.append("Found no outliers to drop.")
    return source


def _outliers(dataset: Dataset) -> dict[str, Mask]:
    kinds = outliers.flags(QcData.of(dataset))
    if dataset.provenance.settings.adjust_hidden and not np.any(list(kinds.values())):
        # A strong batch effect can hide an outlier.
        return outliers.flags(QcData.of(with_hidden_components(dataset, Remarks())))
    return kinds
