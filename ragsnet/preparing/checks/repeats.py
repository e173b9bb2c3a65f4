"""Samples that are counted as independent, but come from the same subject."""

import re
import shlex
from collections.abc import Iterator

import numpy as np

from ragsnet.messages import Advice, as_options, counted
from ragsnet.preparing.checks.qc_data import CheckResult, QcData
from ragsnet.preparing.cleaning import MIN_SAMPLES
from ragsnet.preparing.columns import Column
from ragsnet.preparing.covariates import has_no_residual, spare_samples
from ragsnet.preparing.replicates import (
    Sets,
    listed_sets,
    near_identical_sets,
    rows_by_label,
    within_conditions,
)
from ragsnet.preparing.sheet_roles import is_time, names_batches

NAME = "replicates"
_MOST_SAMPLES_COMPARED = 3000  # All pairs of more would take longer than the fit.
_REPEAT = 0.5  # An intraclass correlation at which a second sample adds under half a subject.
_RELATED = 0.05  # One at which 20 cells of a donor already double the variance of a mean.
_FEWEST_UNNAMED_SUBJECTS = 6  # Fewer numbered levels are as often stages or doses.
_NUMBERED = re.compile(r"(\D*)\d+")


def check(qc: QcData) -> CheckResult | None:
    """Advise averaging samples that are much alike, unless the sheet tells them apart."""
    if qc.settings.average_replicates:
        return None
    keywords: dict[str, object] = {"average_replicates": True}
    if qc.data.groups is not None:  # That keeps λ right, but the tests of edges count each sample.
        sets, _ = within_conditions(qc.data, rows_by_label(qc.data.groups.tolist()))
        if (alike := qc.resemblance(sets)) < _REPEAT:
            return None
        seen = f"Samples of one {qc.settings.group_by} are much alike (r = {alike:.2f})"
    elif found := find_sets(qc, _MOST_SAMPLES_COMPARED):
        if column := _column_of_sets(qc, found):
            found, keywords = rows_by_label(column.texts()), {"group_by": column.heading} | keywords
        sets, conditions = within_conditions(qc.data, found)
        if max(map(len, sets)) == 1:
            message = (
                f"Some samples are nearly identical, though they differ in {conditions[0].heading}"
                f": {listed_sets(list(map(qc.names, found)))}. Check that none was mixed up."
            )
            return CheckResult([Advice(NAME, message)], qc)
        named = [qc.names(rows) for rows in sets if len(rows) > 1]
        seen = f"{sum(map(len, named)):,} samples look like replicates ({listed_sets(named)})"
    else:
        return None
    flagged = {"replicate": qc.rows[[row for rows in sets if len(rows) > 1 for row in rows]]}
    keep = np.setdiff1d(np.arange(qc.data.n_samples), [row for rows in sets for row in rows[1:]])
    if qc.data.n_samples - len(keep) >= spare_samples(qc.data.design):
        message = f"{seen}, and too few would be left of their averages. Trust few of the edges."
        return CheckResult([Advice(NAME, message)], qc, flagged)
    is_unnamed = qc.data.groups is None and "group_by" not in keywords
    message = (
        f"{seen}, and counting each makes false edges. If they are repeats of one specimen, add "
        f"{shlex.join(as_options(keywords))}{', or name them with --group-by' * is_unnamed}."
    )
    return CheckResult([Advice(NAME, message, keywords)], qc.only(keep), flagged)


def check_subjects(qc: QcData) -> Iterator[Advice]:
    """Advise `--group-by` where a column looks like subjects."""
    if not qc.settings.group_by and (column := subjects(qc)):
        yield Advice(
            "subjects",
            f"The {qc.data.n_samples:,} samples share {counted(len(column.levels), 'value')} of "
            f"{column.heading}. If that names your subjects, add --group-by "
            f"{shlex.quote(column.heading)}, or their repeats will make false findings.",
            {"group_by": column.heading},
        )


def subjects(qc: QcData) -> Column | None:
    """The column that is headed like subjects, or else numbers sets of related samples."""
    sheet = qc.data.sheet
    adjusted = {sheet.column(term).heading for term in qc.settings.adjust_for}
    if named := sheet.subjects():
        return named if named.known.all() and named.heading not in adjusted else None
    conditions = sheet.conditions()
    for column in _groupings(qc):
        numbered = [_NUMBERED.fullmatch(level) for level in column.levels]
        prefixes = {match and match[1] for match in numbered}
        if None in prefixes or len(numbered) < _FEWEST_UNNAMED_SUBJECTS or is_time(column):
            continue
        sets = rows_by_label(column.texts())
        # Bare numbers may be doses, unless a coarser column, such as the diagnosis, holds them.
        coarser = (c for c in conditions if 0 < len(c.levels) < len(sets))
        is_nested = any(all(np.ptp(c.values[rows]) == 0 for rows in sets) for c in coarser)
        if (is_nested or prefixes != {""}) and qc.resemblance(sets) > _RELATED:
            return column
    return None


def find_sets(qc: QcData, most_samples: int | None = None) -> Sets:
    """The samples that are nearly identical, or share a name."""
    rows = np.flatnonzero(~has_no_residual(qc.data.design))[:most_samples]
    labels = np.unique(qc.data.sample_names, return_inverse=True)[1]
    for members in near_identical_sets(qc.scaled[rows]) if len(rows) >= MIN_SAMPLES else []:
        labels[np.isin(labels, labels[rows[members]])] = labels[rows[members[0]]]
    return [members for members in rows_by_label(labels.tolist()) if len(members) > 1]


def _groupings(qc: QcData) -> list[Column]:
    """The columns that `--group-by` would take, but for batches."""
    sheet, n = qc.data.sheet, qc.data.n_samples
    columns = (sheet.levels(heading) for heading in sheet.cells if not names_batches(heading))
    return [c for c in columns if c.known.all() and MIN_SAMPLES <= len(c.levels) < n]


def _column_of_sets(qc: QcData, sets: Sets) -> Column | None:
    """The column that keeps the sets together, and whose levels are most alike."""
    together = [c for c in _groupings(qc) if all(np.ptp(c.values[rows]) == 0 for rows in sets)]
    alike = {column: qc.resemblance(rows_by_label(column.texts())) for column in together}
    return max((c for c in alike if alike[c] > _REPEAT), key=alike.__getitem__, default=None)
