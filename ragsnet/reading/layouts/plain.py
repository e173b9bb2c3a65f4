"""Telling labels and annotation from the data in a wide table of no declared kind."""

import shlex
from collections.abc import Sequence

import numpy as np

from ragsnet.arrays import Floats, Mask
from ragsnet.errors import DataError
from ragsnet.messages import listed, suggestion
from ragsnet.reading import vocabulary
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.cells.notation import looks_measured
from ragsnet.reading.layouts import measures, strays
from ragsnet.reading.layouts.declarations import set_aside_flagged
from ragsnet.reading.layouts.marks import CONTROL_PROBES, DECOYS, SAMPLE_TYPES, keep_one_level
from ragsnet.reading.layouts.words import set_aside_words
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.orientation import FAIR, SURE, WEAK, Clue, decide_orientation
from ragsnet.reading.table import Side, Table
from ragsnet.settings.reading import Orientation

_MOST_TRAITS = 30
_NOT_DATA = {
    ("pcor", "weight"): "an edge table",
    ("tpm", "expected_count"): "one sample's RSEM output",
    ("log2foldchange", "pvalue"): "a table of differential expression",
    ("logfc", "p.value"): "a table of differential expression",
    ("logfc", "pvalue"): "a table of differential expression",
}


def read_plain(grid: Grid, options: ReadOptions, declared: Clue | None = None) -> Table:
    """The measurements with their labels. Whatever else the grid holds is named, or refused."""
    table = labelled(grid, options)
    is_chosen = bool(options.columns)  # What the user has chosen is not doubted.
    headings, clues = declared or _annotation_clue(table), _class_clues(table)
    set_aside_words(table, options)
    if is_chosen:
        table.annotate(table.columns, ~wanted_columns(table, options), "not named by --columns")
    has_measure = options.columns == ("*",) or measures.choose_by_headings(table, options)
    if not is_chosen:
        _set_aside_descriptors(table)
    if not (table.rows.kept.any() and table.columns.kept.any()):
        table.require_numbers()
    _refuse_symmetric(table)

    if options.variables_in:
        table.variables_in = options.variables_in
    else:
        try:
            table.variables_in, table.reason = decide_orientation(table, headings, clues)
        except DataError:
            table.require_numbers()  # Text among the numbers is the more useful complaint.
            raise
    if table.variables_in == "rows" and not has_measure:
        measures.choose_by_values(table, options)
    if not is_chosen:
        strays.set_aside_strays(table)
    if excluded := set(options.exclude[:_MOST_TRAITS]):  # Age may yet be adjusted for.
        table.keep_text(table.variables, table.variables.where(excluded.__contains__))
    set_aside_flagged(table, (*DECOYS, *SAMPLE_TYPES, CONTROL_PROBES), options)
    keep_one_level(table, options)
    if table.variables_in == "rows" and options.id_column is None:
        _offer_distinct_names(table)
    return table


def labelled(grid: Grid, options: ReadOptions) -> Table:
    """The grid with its rows named, less what is empty or excluded."""
    if not len(grid.numbers):
        raise DataError("it has a header but no rows of data.")
    is_number = ~np.isnan(grid.numbers)
    id_column, first = _find_id_column(grid, is_number, options.id_column)
    table = Table.of_grid(grid, None if id_column is None else grid.column_text(id_column))
    columns = table.columns
    columns.kept &= ~columns.at(column for column in (id_column, first) if column is not None)
    columns.kept &= is_number.any(axis=0) | grid.is_word.any(axis=0) | columns.where(bool)
    if first not in (None, id_column) and not _is_counter(grid, first or 0):
        table.rows.about[(grid.header or [""])[first or 0] or "id"] = grid.column_text(first or 0)
    table.exclude(options)
    return table


def wanted_columns(table: Table, options: ReadOptions) -> Mask:
    table.used.add("--columns")
    columns = table.columns
    masks = [columns.matching(pattern) for pattern in options.columns]
    for pattern, mask in zip(options.columns, masks, strict=True):
        if not mask.any():
            raise DataError(
                f"--columns {pattern!r} matches none of {listed(columns.kept_names() or [], 8)}. "
                "A pattern must match the whole heading, as in 'Area*'."
            )
    return np.asarray(np.any(masks, axis=0))


def is_symmetric(values: Floats) -> bool:
    """Up to the rounding of a matrix that was printed."""
    with np.errstate(all="ignore"):
        return bool(np.abs(values - values.T).max() < 1e-6 * np.ptp(values))


def _refuse_symmetric(table: Table) -> None:
    if table.rows.kept.sum() == table.columns.kept.sum() > 1 and is_symmetric(table.values()):
        raise DataError(
            "it is symmetric, like a correlation or covariance matrix. Give the measurements "
            "themselves: choosing λ needs the samples."
        )


def _offer_distinct_names(table: Table) -> None:
    """Peptides would be merged under the protein that comes first in their lines."""
    names = table.rows.kept_names() or []
    if not names or 2 * len(set(names)) > len(names):
        return
    for heading, texts in table.rows.kept_about().items():
        if len(set(texts)) > 0.9 * len(names) and heading in table.columns.written:
            table.remarks.warnings.append(
                f"Its {len(names):,} rows have only {len(set(names)):,} different names. To keep "
                f"them apart, give --id-column {shlex.quote(heading)}."
            )
            return


def _set_aside_descriptors(table: Table) -> None:
    columns = table.columns
    present = {name.lower() for name in columns.names[:100] + columns.names[-100:]}
    kind = next((kind for signs, kind in _NOT_DATA.items() if present.issuperset(signs)), None)
    found = columns.at(c for c in columns.edges() if vocabulary.is_descriptor(columns.names[c]))
    rest = [columns.names[c] for c in np.flatnonzero(columns.kept & ~found)[:100]]
    n_samples = sum(len(name) > 1 and not vocabulary.is_no_sample(name, False) for name in rest)
    if kind and (n_samples < 3 or "differential" not in kind):
        raise DataError(f"it is {kind}. Give a matrix with the values of every sample.")
    if found.any() and not rest:
        raise DataError(
            f"its numbers are IDs, masses or statistics ({listed(columns.kept_names() or [])}). "
            "Give a matrix with the values of every sample, or --columns '*' if this is one."
        )
    if found.any():  # limma and edgeR head three of their statistics with one letter.
        letters = columns.where(lambda name: len(name) == 1) & columns.kept
        found |= letters & (columns.where(("t", "B", "F", "z").__contains__) >= letters).all()
        found |= columns.where("logCPM".__eq__)
    table.annotate(columns, found)


def _annotation_clue(table: Table) -> Clue | None:
    """What only a table with variables in rows should have. Its weight is what overrules it."""
    rows, columns = table.rows, table.columns
    names = [columns.names[column] for column in columns.edges()]
    described = list(filter(vocabulary.describes_variables, names))
    headings = list(dict.fromkeys([*filter(vocabulary.is_gene_annotation, names), *described]))
    # One such word alone, such as Length, could also describe samples.
    if described or len(headings) > 1 or any(map(vocabulary.is_id_heading, headings)):
        weight = FAIR if len(headings) > 2 else WEAK
        return Clue("rows", weight, f"annotation columns such as {headings[0]}")
    summaries = list(filter(vocabulary.is_counter_summary, rows.names[:5] + rows.names[-5:]))
    if "N_unmapped" in summaries and not columns.is_named and columns.kept.sum() == 3:
        table.remarks.warnings.append(
            "This looks like one sample's STAR output, whose three columns count strands, not "
            "samples. Give the folder that holds every sample's file."
        )
    return Clue("rows", SURE, f"read-count rows such as {summaries[0]}") if summaries else None


def _class_clues(table: Table) -> Sequence[Clue]:
    """Class labels lie as a variable would."""
    sides: dict[Orientation, Side] = {"rows": table.rows, "columns": table.columns}
    return [
        Clue(side, FAIR, f"one of the {side} holds class labels")
        for side, named in sides.items()
        if any(map(vocabulary.is_sample_annotation, named.names[:3]))
    ][:1]


def _find_id_column(
    grid: Grid, is_number: Mask, wanted: str | None
) -> tuple[int | None, int | None]:
    """The column that labels the rows, and a row counter that precedes it."""
    header = grid.header or []
    is_wordy = grid.is_word.sum(axis=0) > is_number.sum(axis=0)
    is_blank = ~(grid.is_word.any(axis=0) | is_number.any(axis=0))
    first = int(np.argmin(is_blank)) if grid.id_column is None else grid.id_column
    is_label = grid.id_column is not None or _labels_rows(grid, first, is_wordy[first])

    if wanted is not None:
        if wanted not in header:
            raise DataError(
                f"--id-column: it has no column {wanted!r}.{suggestion(wanted, header)}"
            )
        return header.index(wanted), first if is_label else None
    if is_label and (grid.is_named_for_sure or not _is_counter(grid, first)):
        return first, None
    for column in np.flatnonzero(is_wordy).tolist():
        texts = grid.column_text(column)
        is_distinct = 2 * len(set(texts)) > len(texts)
        if is_distinct and not looks_measured(texts[0]):
            return column, first if is_label else None
    return first if is_label else None, None


def _labels_rows(grid: Grid, column: int, is_wordy: bool) -> bool:
    """Whether the first column holds IDs, which may be numbers."""
    texts = grid.column_text(column)
    if is_wordy:
        # Class labels repeat far more than names do.
        return not all(map(looks_measured, texts)) and (
            4 * len(set(texts)) > len(texts) or vocabulary.is_id_heading(grid.column_name(column))
        )
    if grid.header and (not grid.header[column] or vocabulary.is_id_heading(grid.header[column])):
        return True
    ids = grid.numbers[:, column]
    if len(ids) < 3 or not all(map(str.isdecimal, texts)) or len(set(texts)) < len(texts):
        return False
    rest = grid.numbers[:100, column + 1 : column + 100]
    rest = rest[np.isfinite(rest)]
    if not (
        _is_counter(grid, column)
        or any(text.startswith("0") and text != "0" for text in texts)
        or (len(ids) >= 12 and np.all(np.diff(ids) > 0))
        or 2 * np.count_nonzero(rest % 1) > len(rest)
    ):
        return False
    grid.remarks.notes.append(f"Took the whole numbers in {grid.column_name(column)} for row IDs.")
    return True


def _is_counter(grid: Grid, column: int) -> bool:
    """Whether a column numbers the rows, perhaps with gaps where a filter removed some."""
    numbers = grid.numbers[:, column]
    if not np.isfinite(numbers).all() or np.any(numbers % 1):
        return False
    is_unnamed = grid.header is not None and not grid.header[column]
    return is_unnamed or np.array_equal(numbers - (numbers[0] == 1), np.arange(len(numbers)))
