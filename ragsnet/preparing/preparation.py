"""From a matrix as read to a data set that can be fitted."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ragsnet.errors import about
from ragsnet.messages import Remarks, counted
from ragsnet.preparing import cleaning, covariates, transforms
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.diagnostics import find_problems
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sheet_matching import (
    SheetSource,
    match_sheet,
    read_sheet,
    with_unified_levels,
)
from ragsnet.preparing.variable_list import included, read_variable_list
from ragsnet.provenance import Provenance
from ragsnet.reading.matrix import Matrix
from ragsnet.reading.read import Data, as_matrix, as_names
from ragsnet.settings.preparing import DuplicatePolicy, MissingPolicy, Transform, require_sheet
from ragsnet.settings.validation import require, require_choice, require_count
from ragsnet.system.inputs import PathLike


def prepare(
    data: Data,
    *,
    transform: Transform = "none",
    include: PathLike | Iterable[str] | None = None,
    most_variable: int | None = None,
    missing: MissingPolicy = "impute",
    duplicates: DuplicatePolicy = "most-variable",
    sample_sheet: "SheetSource | None" = None,
    where: Mapping[str, str | Iterable[str]] | None = None,
    adjust_for: str | Iterable[str] = (),
    group_by: str | None = None,
    compare_by: str | None = None,
) -> Dataset:
    """Choose, clean and transform samples and variables. Everything dropped is recorded.

    Args:
        data: A `Matrix`, a file, or a data frame or array with samples in rows.
        transform: "log2", "log-cpm" for read counts, or "rank" for normal scores.
        include: The variables to keep: names, or a file of names or GMT gene sets.
        most_variable: Keep this many variables, those of largest variance after the transform
            (or, for "rank", which makes all variances equal, before it).
        missing: What to do with gaps, once mostly missing variables and samples are dropped.
        duplicates: How to merge variables that share a name.
        sample_sheet: A file or data frame with a row for each sample, matched by name.
        where: Keep the samples that have one of the given values in each given column.
        adjust_for: Columns of the sheet to regress out. End one in ":numeric" or ":categorical"
            to overrule the guess.
        group_by: The column that names subjects. A subject's samples are held out together.
    """
    require_choice("--transform", transform, Transform)
    require_choice("--missing", missing, MissingPolicy)
    require_choice("--duplicates", duplicates, DuplicatePolicy)
    require_count("--most-variable", most_variable, cleaning.MIN_VARIABLES)
    require(
        not isinstance(data, Dataset), "This is prepared already. Give all options in one call."
    )
    terms = as_names(adjust_for)
    subset = {heading: list(as_names(values)) for heading, values in (where or {}).items()}
    matrix = as_matrix(data)
    require_sheet(sample_sheet, matrix.sample_annotation, subset, terms, group_by, compare_by)
    remarks = Remarks()
    with about(matrix.provenance.name):
        cleaning.require_size(matrix, remarks)
        if sample_sheet is None:
            known = with_unified_levels(matrix.sample_annotation, remarks)
        else:
            columns = read_sheet(sample_sheet, None, None, remarks)
            known = match_sheet(columns, matrix.sample_names, remarks)
        matrix = _subset(replace(matrix, sample_annotation=known), subset, remarks)
        if isinstance(include, str | os.PathLike):
            include = read_variable_list(include, matrix.variable_names, None, None, remarks)
        matrix = _clean(matrix, transform, include, missing, duplicates, remarks)

        samples = matrix.sample_names
        sheet = SampleSheet.of(matrix)
        design = sheet.design(terms, remarks)
        explained = covariates.is_explained(matrix.values, design)
        matrix = cleaning.drop_variables(matrix, explained, "fixed by the covariates", remarks)
        if most_variable is not None:
            matrix = _most_variable(matrix, most_variable, remarks)
        dataset = Dataset(
            values=transforms.normal_scores(matrix.values)
            if transform == "rank"
            else matrix.values,
            sample_names=samples,
            variable_names=matrix.variable_names,
            annotation=matrix.annotation,
            sample_annotation=matrix.sample_annotation,
            design=design,
            groups=sheet.groups(group_by) if group_by else None,
        )
    remarks.warnings += find_problems(dataset, is_transformed=transform != "none")
    remarks.log()
    provenance = matrix.provenance.extended(
        remarks,
        transform=transform,
        most_variable=most_variable and int(most_variable),
        missing=missing,
        duplicates=duplicates,
        where=subset,
        adjust_for=list(terms),
        group_by=group_by,
    )
    return replace(dataset, provenance=provenance)


def as_dataset(data: Data) -> Dataset:
    """Data that is not prepared yet is prepared with the defaults."""
    return data if isinstance(data, Dataset) else prepare(data)


def carried_options(provenance: Provenance) -> dict[str, Any]:
    """The arguments of `prepare` that put new samples on the scale of those that were fitted."""
    carried = ("transform", "normalize", "missing", "duplicates", "min_present")
    return {name: provenance.options[name] for name in carried if name in provenance.options}


def checked_within(dataset: Dataset, compare_by: str) -> Dataset:
    """The data set, with advice that takes the differences between these groups as expected."""
    dataset.sheet.levels(compare_by)
    return dataset


def _subset(matrix: Matrix, where: Mapping[str, list[str]], remarks: Remarks) -> Matrix:
    if not where:
        return matrix
    sheet = SampleSheet.of(matrix)
    keep = np.all([sheet.matching(name, values) for name, values in where.items()], axis=0)
    conditions = " and ".join(f"{name}={'|'.join(values)}" for name, values in where.items())
    remarks.notes.append(f"Kept the {counted(int(keep.sum()), 'sample')} with {conditions}.")
    return cleaning.require_size(cleaning.keep_samples(matrix, keep), remarks)


def _clean(
    matrix: Matrix,
    transform: Transform,
    include: Iterable[str] | None,
    missing: MissingPolicy,
    duplicates: DuplicatePolicy,
    remarks: Remarks,
) -> Matrix:
    if transform == "log-cpm":  # First, as the library size is that of all genes.
        cleaning.require_finite(matrix)
        matrix = transforms.counts_per_million(matrix)
    if include is not None:
        keep = included(matrix.variable_names, include, remarks)
        matrix = cleaning.require_size(cleaning.keep_variables(matrix, keep), remarks)
    cleaning.require_finite(matrix)
    matrix = cleaning.merge_duplicates(matrix, duplicates, remarks)
    matrix = cleaning.fill_missing(matrix, missing, remarks)
    if transform in ("log2", "log-cpm"):
        matrix = transforms.logarithm(matrix, transform == "log-cpm", remarks)
    return cleaning.drop_variables(
        matrix, ~cleaning.varies(matrix.values), "without variation", remarks
    )


def _most_variable(matrix: Matrix, count: int, remarks: Remarks) -> Matrix:
    if count >= matrix.n_variables:
        return matrix
    spreads = covariates.sums_of_squares(matrix.values, np.ones((matrix.n_samples, 1)))
    keep = np.zeros(matrix.n_variables, bool)
    # Ties go by name, so that the order of the file does not matter.
    keep[np.lexsort((np.array(matrix.variable_names), -spreads))[:count]] = True
    remarks.notes.append(f"Kept the {count:,} most variable of {matrix.n_variables:,} variables.")
    return cleaning.keep_variables(matrix, keep)
