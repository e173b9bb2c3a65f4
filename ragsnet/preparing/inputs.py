"""Bringing the data, the sample sheet and the list of variables together."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import compress
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ragsnet.annotation import VariableLookup
from ragsnet.errors import RagsnetError, about
from ragsnet.gene_sets import read_names
from ragsnet.messages import Remarks, counted
from ragsnet.preparing import cleaning, joining
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.reading import Matrix, cell_text, read_columns
from ragsnet.settings.preparing import PrepareSettings
from ragsnet.settings.validation import require
from ragsnet.system.inputs import PathLike, read_input

if TYPE_CHECKING:
    import pandas as pd

SheetSource: TypeAlias = "PathLike | pd.DataFrame"


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that comes from files, which may be pipes and so are read only once."""

    tables: dict[str, Matrix]
    """One or several, each with the samples that `where` chooses and the sheet as annotation."""
    settings: PrepareSettings
    """As given, but for `join`, which is settled."""
    include: list[str] | None
    remarks: Remarks


def read_inputs(
    data: joining.Tables,
    *,
    sample_sheet: "SheetSource | None" = None,
    sample_worksheet: str | None = None,
    sample_encoding: str | None = None,
    include: PathLike | Iterable[str] | None = None,
    include_worksheet: str | None = None,
    include_encoding: str | None = None,
    **choices: Any,
) -> Inputs:
    """The arguments are those of `prepare`."""
    settings = PrepareSettings.given(**choices)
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
    tables, remarks = joining.as_matrices(data), Remarks()
    settings = replace(settings, join=joining.choose_join(tables, settings.join))
    with about(joining.source_name(tables)):
        columns = None
        if sample_sheet is not None:
            columns = _read_sheet(sample_sheet, sample_worksheet, sample_encoding, remarks)
        tables, sheet = joining.matched(tables, settings.join, columns, remarks)
        require(
            bool(sheet) or not settings.needs_sheet,
            "--where, --adjust-for, --group-by and --by name columns of a --sample-sheet. "
            "Give one.",
        )
        tables = {name: replace(table, sample_annotation=sheet) for name, table in tables.items()}
        if isinstance(include, str | os.PathLike):
            lookups = [VariableLookup(t.variable_names, t.annotation) for t in tables.values()]
            with _options_named("--include-"):
                include = read_names(
                    include,
                    lambda name: any(name in lookup for lookup in lookups),
                    remarks,
                    include_worksheet,
                    include_encoding,
                )
        tables = _chosen_samples(tables, SampleSheet(sheet.names, sheet.columns), settings, remarks)
    return Inputs(tables, settings, None if include is None else list(include), remarks)


def _read_sheet(
    source: SheetSource, worksheet: str | None, encoding: str | None, remarks: Remarks
) -> dict[str, list[str]]:
    """The columns of a file or data frame, by heading."""
    if isinstance(source, str | os.PathLike):
        file = read_input(source)
        with about(file.label), _options_named("--sample-"):
            return read_columns(file.content(), remarks, worksheet=worksheet, encoding=encoding)
    frame = source.astype(object).where(source.notna(), None)
    columns = {str(source.index.name or "index"): frame.index, **dict(frame.items())}
    return {str(heading): list(map(cell_text, cells)) for heading, cells in columns.items()}


@contextmanager
def _options_named(prefix: str) -> Iterator[None]:
    """Make a reader's errors suggest this file's options, not those of the data."""
    try:
        yield
    except RagsnetError as error:
        error.args = (re.sub(r"--(?=(worksheet|encoding)\b)", prefix, str(error)),)
        raise


def _chosen_samples(
    tables: dict[str, Matrix], sheet: SampleSheet, settings: PrepareSettings, remarks: Remarks
) -> dict[str, Matrix]:
    """A cohort of which none is chosen is left out."""
    keep, conditions = np.ones(len(sheet.samples), bool), []
    for sign, wanted in (("=", settings.where), ("!=", settings.where_not)):
        for heading, values in wanted.items():
            keep &= sheet.matching(heading, values) == (sign == "=")
            conditions.append(f"{heading}{sign}{'|'.join(values)}")
    if not conditions:
        return tables
    chosen, wording = list(compress(sheet.samples, keep)), " and ".join(conditions)
    remarks.notes.append(f"Kept the {counted(len(chosen), 'sample')} with {wording}.")
    remarks.dropped["samples left out by --where"] = list(compress(sheet.samples, ~keep))
    return {
        name: cleaning.require_size(cleaning.keep_samples(table, is_chosen), remarks)
        for name, table in tables.items()
        if (is_chosen := np.isin(table.sample_names, chosen)).any() or not chosen
    }
