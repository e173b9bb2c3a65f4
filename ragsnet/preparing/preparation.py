"""From a matrix as read to a data set that can be fitted."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any, TypeAlias

from ragsnet.errors import about
from ragsnet.messages import Remarks
from ragsnet.preparing import joining
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.diagnostics import diagnose
from ragsnet.preparing.inputs import Inputs, SheetSource, read_inputs
from ragsnet.preparing.joining import Tables
from ragsnet.preparing.preprocessing import preprocess
from ragsnet.provenance import Provenance
from ragsnet.settings.preparing import (
    DuplicatePolicy,
    HiddenCount,
    Join,
    MissingPolicy,
    Normalization,
    Transform,
)
from ragsnet.system.inputs import PathLike

LevelsByColumn: TypeAlias = Mapping[str, str | Iterable[str]]


def prepare(
    data: Tables,
    *,
    transform: Transform = "none",
    include: PathLike | Iterable[str] | None = None,
    most_variable: int | None = None,
    missing: MissingPolicy = "impute",
    duplicates: DuplicatePolicy = "most-variable",
    sample_sheet: "SheetSource | None" = None,
    where: LevelsByColumn | None = None,
    adjust_for: str | Iterable[str] = (),
    group_by: str | None = None,
    where_not: LevelsByColumn | None = None,
    min_present: float | None = None,
    normalize: Normalization = "none",
    drop_outliers: bool = False,
    average_replicates: bool = False,
    adjust_hidden: HiddenCount = 0,
    compare_by: str | None = None,
    for_network: bool = True,
    sample_worksheet: str | None = None,
    sample_encoding: str | None = None,
    include_worksheet: str | None = None,
    include_encoding: str | None = None,
    join: Join | None = None,
) -> Dataset:
    """Choose, clean and transform samples and variables, then check the study.

    Everything that is dropped, and the checks' advice, is recorded in the result's `provenance`.

    Args:
        data: A `Matrix`, a file, or a data frame or array with samples in rows. Or a mapping of
            names to several of them, each of which is prepared alone before they are joined.
        transform: "log2", "log-cpm" for read counts, "clr" for compositions, or "rank" for normal
            scores.
        include: The variables to keep: names, or a file of names or GMT gene sets.
        most_variable: Keep this many variables, those of largest variance after the transform
            (or, for "rank", which makes all variances equal, before it).
        missing: What to do with gaps, once mostly missing variables and samples are dropped.
            "detection-limit" takes gaps and zeros for values too low to be measured.
        duplicates: How to merge variables that share a name.
        sample_sheet: A file or data frame with a row for each sample, matched by name. By default,
            what the data's own file says about its samples.
        where: Keep the samples that have one of the given values in each given column.
        adjust_for: Columns of the sheet to regress out. End one in ":numeric" or ":categorical"
            to overrule the guess.
        group_by: The column that names subjects. A subject's samples are held out together.
        where_not: Leave out the samples that have any of the given values.
        min_present: Keep the variables that are measured, and not zero, in this share of samples.
        normalize: "median" or "quantile", for samples that were loaded unequally.
        drop_outliers: Leave out the outliers, blanks and pooled controls that the checks flag.
        average_replicates: Average each `group_by` group, or else each set of near-identical
            samples. Samples whose conditions differ in the sheet stay apart.
        adjust_hidden: Regress out this many leading components, or "auto". What the sheet's
            conditions explain is spared.
        compare_by: A column whose groups will be compared. The checks, imputation and the last
            three remedies then work within its groups.
        for_network: False leaves out the advice that matters to edges alone, for samples that
            are only to be scored: there a batch or a subtype may be the very thing studied.
        sample_worksheet: The sheet of the workbook `sample_sheet`, or else of `data`, to use.
        sample_encoding: The sample sheet's encoding, if neither Unicode nor Windows-1252.
        include_worksheet: As `sample_worksheet`, for the file `include`.
        include_encoding: As `sample_encoding`, for the file `include`.
        join: Whether several tables are "layers" on the same samples or "cohorts" with the same
            variables, if their names leave that in doubt.
    """
    dataset, remarks = prepare_silently(read_inputs(**locals()))  # All the arguments.
    remarks.log()
    return dataset


def prepare_silently(
    inputs: Inputs, own: Mapping[str, Mapping[str, Any]] | None = None
) -> tuple[Dataset, Remarks]:
    """The work of `prepare`. `own` has further keywords for some of the tables, by name."""
    remarks, sources = deepcopy(inputs.remarks), {}
    for name, table in inputs.tables.items():
        settings = inputs.settings.following((own or {}).get(name, {}))
        sources[name] = replace(table, provenance=replace(table.provenance, preparation=settings))
    if inputs.settings.join:
        dataset = joining.join(sources, inputs.include, remarks)
    else:
        (source,) = sources.values()
        with about(source.provenance.name):
            dataset = diagnose(preprocess(source, inputs.include, remarks), remarks)
    return replace(dataset, provenance=dataset.provenance.extended(remarks)), remarks


def as_dataset(data: Tables) -> Dataset:
    """Data that is not prepared yet is prepared with the defaults."""
    return data if isinstance(data, Dataset) else prepare(data)


def carried_options(provenance: Provenance) -> dict[str, Any]:
    """The arguments of `prepare` that put new samples on the scale of those that were fitted."""
    carried = ("transform", "normalize", "missing", "duplicates", "min_present")
    recorded = provenance.preparation.recorded() if provenance.preparation else {}
    options = {name: recorded[name] for name in carried if name in recorded}
    return options | ({"include": provenance.include} if provenance.include else {})
