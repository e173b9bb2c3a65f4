"""The steps that always run: from the chosen samples to values that can be fitted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ragsnet.messages import Remarks
from ragsnet.preparing import cleaning, covariates, gaps, transforms
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.normalizing import normalize
from ragsnet.preparing.replicates import Sets
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.variable_list import included
from ragsnet.reading import Matrix
from ragsnet.settings.preparing import PrepareSettings


@dataclass(frozen=True, eq=False)
class Draft:
    """A data set in the making, which still knows what it was made from."""

    dataset: Dataset
    source: Matrix
    origins: Sets
    """For each sample, its row in the source; several, once replicates are averaged."""


def draft_dataset(
    source: Matrix, include: Sequence[str] | None, settings: PrepareSettings, remarks: Remarks
) -> Draft:
    matrix = _transformed(_completed(source, include, settings, remarks), settings, remarks)
    matrix = cleaning.drop_variables(
        matrix, ~cleaning.varies(matrix.values), "without variation", remarks
    )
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
        is_constrained=settings.transform == "clr" or settings.normalize == "quantile",
    )
    return Draft(dataset, source, list(_origins(dataset.sample_names, source.sample_names)))


def _completed(
    matrix: Matrix, include: Sequence[str] | None, settings: PrepareSettings, remarks: Remarks
) -> Matrix:
    """The chosen variables, distinct and without gaps."""
    if settings.missing == "detection-limit":
        matrix = gaps.zeros_as_gaps(matrix, remarks)
    # Before variables are chosen, as a sample's size is judged by all of them.
    if settings.transform == "log-cpm" or settings.normalize != "none":
        cleaning.require_finite(matrix)
    if settings.transform == "log-cpm":
        matrix = transforms.counts_per_million(matrix)
    matrix = normalize(matrix, settings.normalize, settings.takes_logarithms, remarks)
    if include is not None:
        keep = included(matrix.variable_names, include, remarks)
        matrix = cleaning.require_size(cleaning.keep_variables(matrix, keep), remarks)
    cleaning.require_finite(matrix)
    matrix = cleaning.merge_duplicates(matrix, settings.duplicates, remarks)
    if settings.min_present is not None:
        matrix = gaps.drop_rare(matrix, settings.min_present, remarks)
    return gaps.fill_missing(matrix, settings, remarks)


def _transformed(matrix: Matrix, settings: PrepareSettings, remarks: Remarks) -> Matrix:
    if settings.transform == "clr":
        # These would vary after the transform, but only with the sample's mean.
        is_absent = matrix.values.max(axis=0) == 0
        matrix = cleaning.drop_variables(matrix, is_absent, "without variation", remarks)
        is_empty = matrix.values.max(axis=1) == 0
        matrix = cleaning.drop_samples(matrix, is_empty, "with no values", remarks)
        return transforms.centred_log_ratios(matrix, remarks)
    if settings.takes_logarithms:
        return transforms.logarithm(matrix, settings.transform == "log-cpm", remarks)
    return matrix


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


def _origins(kept: Sequence[str], original: Sequence[str]) -> Iterator[list[int]]:
    """Dropping samples keeps the order of the others, even where names repeat."""
    row = -1
    for name in kept:
        row = original.index(name, row + 1)
        yield [row]
