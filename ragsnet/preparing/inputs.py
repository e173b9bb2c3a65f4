"""Bringing the data, the sample sheet and the list of variables together."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ragsnet.errors import about
from ragsnet.messages import Remarks, counted
from ragsnet.preparing import cleaning
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sheet_matching import (
    SheetSource,
    match_sheet,
    read_sheet,
    with_unified_levels,
)
from ragsnet.preparing.variable_list import read_variable_list
from ragsnet.reading import Data, Matrix, as_matrix
from ragsnet.settings.preparing import PrepareSettings
from ragsnet.settings.validation import require
from ragsnet.system.inputs import PathLike


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that comes from files, which may be pipes and so are read only once."""

    matrix: Matrix
    """The samples that `where` chooses, with the sheet as their annotation."""
    include: list[str] | None
    remarks: Remarks


def read_inputs(
    data: Data,
    settings: PrepareSettings,
    *,
    sample_sheet: "SheetSource | None" = None,
    sample_worksheet: str | None = None,
    sample_encoding: str | None = None,
    include: PathLike | Iterable[str] | None = None,
    include_worksheet: str | None = None,
    include_encoding: str | None = None,
) -> Inputs:
    require(
        not isinstance(data, Dataset), "This is prepared already. Give all options in one call."
    )
    if sample_worksheet and sample_sheet is None and isinstance(data, str | os.PathLike):
        sample_sheet = data
    require(
        sample_sheet is not None or not (sample_worksheet or sample_encoding),
        "--sample-worksheet and --sample-encoding describe a --sample-sheet. Give one.",
    )
    require(
        include is not None or not (include_worksheet or include_encoding),
        "--include-worksheet and --include-encoding describe an --include file. Give one.",
    )
    matrix = as_matrix(data)
    require(
        sample_sheet is not None or bool(matrix.sample_annotation) or not settings.needs_sheet,
        "--where, --adjust-for, --group-by and --by name columns of a --sample-sheet. Give one.",
    )
    remarks = Remarks()
    with about(matrix.provenance.name):
        cleaning.require_size(matrix, remarks)
        if sample_sheet is None:
            sheet = with_unified_levels(matrix.sample_annotation, remarks)
        else:
            columns = read_sheet(sample_sheet, sample_worksheet, sample_encoding, remarks)
            sheet = match_sheet(columns, matrix.sample_names, remarks)
        if isinstance(include, str | os.PathLike):
            include = read_variable_list(
                include, matrix.variable_names, include_worksheet, include_encoding, remarks
            )
        matrix = _chosen_samples(replace(matrix, sample_annotation=sheet), settings, remarks)
    return Inputs(matrix, None if include is None else list(include), remarks)


def _chosen_samples(matrix: Matrix, settings: PrepareSettings, remarks: Remarks) -> Matrix:
    sheet, keep, conditions = SampleSheet.of(matrix), np.ones(matrix.n_samples, bool), []
    for sign, wanted in (("=", settings.where), ("!=", settings.where_not)):
        for heading, values in wanted.items():
            keep &= sheet.matching(heading, values) == (sign == "=")
            conditions.append(f"{heading}{sign}{'|'.join(values)}")
    if not conditions:
        return matrix
    remarks.notes.append(
        f"Kept the {counted(int(keep.sum()), 'sample')} with {' and '.join(conditions)}."
    )
    remarks.dropped["samples left out by --where"] = list(compress(matrix.sample_names, ~keep))
    return cleaning.require_size(cleaning.keep_samples(matrix, keep), remarks)
