"""Joining a table about the variables to a matrix, and naming the variables from it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ragsnet.annotation import Annotation, is_placeholder
from ragsnet.errors import DataError
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading.matrix import Matrix
from ragsnet.reading.names import as_excel_shows, as_headed, lacking
from ragsnet.reading.table import Table

Columns = Mapping[str, Sequence[str]]

# What XML cannot hold, and what would break a line of CSV or act on a terminal.
UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Longer texts are spectra and lists of evidence, which would swell every result.
_LONGEST_MEAN_TEXT = 400


def annotation_of(names: Sequence[str], columns: Columns, are_merged: bool = True) -> Annotation:
    """The columns that say something, in text that every output can hold."""
    kept = {}
    for heading, texts in columns.items():
        joined = "".join(texts)
        if 0 < len(joined) <= _LONGEST_MEAN_TEXT * len(texts):
            if UNWRITABLE.search(joined):
                texts = [UNWRITABLE.sub(" ", text) for text in texts]
            kept[UNWRITABLE.sub(" ", heading)] = texts
    return _one_row_each(names, kept, are_merged) if kept else Annotation()


def looked_up(names: Sequence[str], table: Columns) -> tuple[dict[str, tuple[str, ...]], int]:
    """The table's cells for these names, by the column that holds most of them; and how many."""
    best: tuple[int, str, Sequence[str], Sequence[str]] = (0, "", (), ())
    for simplified in (str, _loosely):
        wanted = list(map(simplified, names))
        for heading, cells in table.items():
            keys = list(map(simplified, cells))
            if (count := sum(map(set(keys).__contains__, wanted))) > best[0]:
                best = count, heading, keys, wanted
        if best[0] == len(names):  # No later column could match more.
            break
    count, key, row_names, sought = best
    others = {heading: cells for heading, cells in table.items() if heading != key}
    return (_one_row_each(row_names, others).columns_for(sought) if count else {}), count


def add_companion(table: Table, columns: Columns, source: str) -> None:
    """Add another table of the same file to the samples or the variables, if it lists most."""
    for axis, noun in ((table.samples, "samples"), (table.variables, "variables")):
        found, count = looked_up(axis.names, columns)
        if axis.is_named and found and count > axis.kept.sum() - count:
            axis.annotation |= found
            table.remarks.notes.append(f"{source} describes the {noun}.")
            return


def with_annotation(matrix: Matrix, table: Columns) -> Matrix:
    """With the table's columns added to the annotation of the variables."""
    names, remarks = matrix.variable_names, Remarks()
    columns, count = looked_up(names, table)
    if not count:
        heading, cells = next(iter(table.items()))
        raise DataError(
            f"none of its columns names the variables, such as {listed(names[:3])}. "
            f"Its column {heading} has {listed(cells[:3])}."
        )
    (remarks.notes if count >= len(names) - count else remarks.warnings).append(
        f"--annotation describes {count:,} of {counted(len(names), 'variable')}: "
        f"{listed(list(columns))}."
    )
    own = matrix.annotation.columns_for(names)
    return _changed(matrix, annotation_of(names, own | columns), remarks)


def renamed(matrix: Matrix, heading: str) -> Matrix:
    """Variables named by a column of their annotation. One that it does not name keeps its ID."""
    old = matrix.variable_names
    columns = matrix.annotation.columns_for(old)
    heading = _find_heading("--name-from", heading, columns)
    texts = list(map(as_excel_shows, columns.pop(heading)))
    new = tuple(o if is_placeholder(text) else text for o, text in zip(old, texts, strict=True))
    n_unnamed, n_distinct = sum(map(is_placeholder, texts)), len(set(new))
    note = f"Named the variables by {heading}: {listed(new, 3)}."
    if n_unnamed:
        note += f" {n_unnamed:,} without one kept the name from the file."
    if n_distinct < len(set(old)):
        note += (
            f" The {len(new):,} variables now have {n_distinct:,} different names. To show these "
            "names without merging anything, give --label-from instead."
        )
    annotation = annotation_of(new, {"original_name": old} | columns)
    return _changed(
        replace(matrix, variable_names=new), annotation, Remarks([note]), name_from=heading
    )


def labelled_by(matrix: Matrix, heading: str) -> Matrix:
    """With a column of the annotation as the variables' labels. Their names stay."""
    heading = _find_heading("--label-from", heading, matrix.annotation.columns)
    return _changed(matrix, matrix.annotation.labelled_by(heading), Remarks(), label_from=heading)


def _changed(matrix: Matrix, annotation: Annotation, remarks: Remarks, **options: str) -> Matrix:
    remarks.log()
    provenance = matrix.provenance.extended(remarks, **options)
    return replace(matrix, annotation=annotation, provenance=provenance)


def _find_heading(option: str, heading: str, columns: Columns) -> str:
    if not columns:
        raise DataError(
            f"{option}: the file says nothing about its variables. Give --annotation FILE."
        )
    if (found := as_headed(columns, heading)) is None:
        raise lacking(heading, columns, f"{option}: the annotation has no column")
    return found


def _one_row_each(names: Sequence[str], columns: Columns, are_merged: bool = True) -> Annotation:
    """Variables of one name will be merged, so two probes of a gene give `a; b`.

    Samples will not, so where their rows disagree nothing is known of the name.
    """
    if len(set(names)) == len(names):
        return Annotation.of(names, columns)
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows_of.setdefault(name, []).append(row)

    def joined(texts: Sequence[str], rows: list[int]) -> str:
        distinct = dict.fromkeys(texts[row] for row in rows if texts[row])
        return "; ".join(distinct) if are_merged or len(distinct) == 1 else ""

    return Annotation.of(
        list(rows_of),
        {h: [joined(texts, rows) for rows in rows_of.values()] for h, texts in columns.items()},
    )


def _loosely(name: str) -> str:
    is_versioned = name.startswith(("ENS", "NM_", "NR_", "NP_"))
    return name.partition(".")[0] if is_versioned else as_excel_shows(name)
