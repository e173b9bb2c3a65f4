"""`--average-replicates`: one sample for each subject and condition."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ragsnet.annotation import Annotation
from ragsnet.arrays import Floats
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, in_words
from ragsnet.preparing import cleaning, covariates
from ragsnet.preparing.checks.qc_data import QcData
from ragsnet.preparing.checks.repeats import find_sets
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.hidden_factors import with_hidden_components
from ragsnet.preparing.replicates import Sets, listed_sets, rows_by_label, within_conditions


def average_replicates(dataset: Dataset, remarks: Remarks) -> tuple[Dataset, Sets]:
    """The averages, and the rows that each is made of. Covariates are averaged too."""
    sets, names = _replicate_sets(dataset, remarks)
    repeated = [[dataset.sample_names[row] for row in rows] for rows in sets if len(rows) > 1]
    if not repeated:
        remarks.notes.append("Found no replicates to average.")
        return dataset, sets
    remarks.notes.append(
        f"Averaged {sum(map(len, repeated)):,} replicates in {counted(len(repeated), 'set')}, "
        f"which leaves {counted(len(sets), 'sample')}: {listed_sets(repeated, ' + ')}."
    )
    remarks.details["averaged"] = repeated

    def means(values: Floats) -> Floats:
        return np.array([values[rows].mean(axis=0) for rows in sets])

    filled = dataset.filled
    dataset = replace(
        dataset,
        values=means(dataset.values),
        sample_names=tuple(names),
        sample_annotation=Annotation.of(names, _averaged_sheet(dataset, sets, remarks)),
        design=means(dataset.design),
        groups=None if dataset.groups is None else dataset.groups[[rows[0] for rows in sets]],
        filled=filled and filled._replace(mask=np.array([filled.mask[r].all(0) for r in sets])),
    )
    cleaning.require_size(dataset, remarks)
    if covariates.spare_samples(dataset.design) < 0:
        raise DataError(
            f"the covariates leave too few degrees of freedom in {counted(len(sets), 'average')} "
            "of replicates. Adjust for less."
        )
    values = dataset.values
    is_flat = ~cleaning.varies(values) | covariates.is_explained(values, dataset.design)
    return cleaning.drop_variables(dataset, is_flat, "without variation", remarks), sets


def _replicate_sets(dataset: Dataset, remarks: Remarks) -> tuple[Sets, list[str]]:
    """Every sample's set, and a name for each set."""
    if heading := dataset.provenance.settings.group_by:
        subjects = dataset.sheet.levels(heading).texts()
    else:
        subjects = list(dataset.sample_names)
        # Replicates that were run in different batches look unrelated until those are removed.
        views = dataset, with_hidden_components(dataset, Remarks())
        found = (find_sets(QcData.of(view)) for view in dict.fromkeys(views))
        for rows in max(found, key=lambda sets: sum(len(rows) - 1 for rows in sets)):
            for row in rows:
                subjects[row] = min(dataset.sample_names[other] for other in rows)
    sets, conditions = within_conditions(dataset, rows_by_label(subjects))
    if conditions:
        remarks.notes.append(
            f"Did not average samples that differ in {in_words([c.heading for c in conditions])}. "
            "If a column only numbers the repeats, call it replicate."
        )
        cells = zip(subjects, *(column.texts() for column in conditions), strict=True)
        subjects = [f"{subject} ({', '.join(levels)})" for subject, *levels in cells]
    if not heading:  # A sample that is averaged with no other keeps its name.
        return sets, [(subjects if rows[1:] else dataset.sample_names)[rows[0]] for rows in sets]
    return sets, [subjects[rows[0]] for rows in sets]


def _averaged_sheet(dataset: Dataset, sets: Sets, remarks: Remarks) -> dict[str, list[str]]:
    """Where a set's cells differ, numbers get their mean and words are left blank."""
    sheet, traits = dataset.sheet, {column.heading: column for column in dataset.sheet.traits()}
    changed: dict[str, bool] = {}

    def cell(heading: str, rows: Sequence[int]) -> str:
        if len(texts := {sheet.cells[heading][row] for row in rows}) == 1:
            return texts.pop()
        if (column := traits.get(heading)) is None:
            return ""
        changed[heading] = column.is_numeric
        known = [column.values[row] for row in rows if column.known[row]]
        return f"{np.mean(known):.10g}" if column.is_numeric and known else ""

    cells = {heading: [cell(heading, rows) for rows in sets] for heading in sheet.cells}
    for is_numeric, outcome in ((True, "was averaged too"), (False, "is now blank")):
        if headings := [heading for heading in changed if changed[heading] == is_numeric]:
            remarks.notes.append(f"Where replicates differ in {in_words(headings)}, it {outcome}.")
    return cells
