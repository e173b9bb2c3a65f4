"""Reading a wide table of a declared kind."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import listed, suggestion
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.layouts import plain
from ragsnet.reading.layouts.declarations import Measure, Wide, chosen_measure, set_aside_flagged
from ragsnet.reading.layouts.measures import banded_headings
from ragsnet.reading.names import bare_sample_names, folded, numbered_apart, position
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

_SEPARATOR = r"[\W_]"


def read_wide(grid: Grid, layout: Wide, options: ReadOptions) -> Table:
    header = grid.header or []
    if options.id_column is not None and options.id_column not in header:
        raise DataError(
            f"--id-column: it has no column {options.id_column!r}."
            + suggestion(options.id_column, header)
        )
    wanted = (options.id_column,) if options.id_column else layout.row_names
    named = [column for name in wanted if (column := position(header, name)) is not None]
    id_column = next((column for column in named if any(grid.column_text(column))), 0)
    table = Table.of_grid(grid, grid.column_text(id_column))
    table.variables_in = layout.variables_in
    if layout.corner:
        is_found = _frame(table, grid, layout, id_column, options)
    elif layout.measures:
        is_found = _choose_measure(table, grid, layout, id_column, options)
    else:
        described = [
            c for c, name in enumerate(header) if position(layout.describing, name) is not None
        ]
        grid = replace(grid, annotation_columns=described)
        if named:
            grid = replace(grid, id_column=id_column, is_named_for_sure=True)
        table = plain.read_plain(grid, options, layout.variables_in)
        is_found = True
    if not is_found:  # Its owner has rearranged it.
        table = plain.read_plain(grid, options)
    else:
        table.format = layout.name
        _tidy_names(table, layout, is_distinct=bool(named) and options.id_column is None)
    if layout.scale and is_found:
        table.remarks.details["scale"] = layout.scale
        table.zero_is_missing = layout.scale == "intensity"
    set_aside_flagged(table, layout.flags, options)
    if layout.describing and is_found and (layout.corner or layout.measures):
        keep = (*layout.describing, options.name_from or "")
        about = table.variables.about
        table.variables.about = {h: about[h] for h in about if position(keep, h) is not None}
    return table


def _choose_measure(
    table: Table, grid: Grid, layout: Wide, id_column: int, options: ReadOptions
) -> bool:
    """Keep the columns of one measurement. False if there are none."""
    columns = table.columns
    headings = banded_headings(columns.names, grid.above) or columns.names
    found = _columns_by_measure(headings, layout)
    measured = columns.at(column for samples in found.values() for column in samples)
    if options.columns:
        columns.rename({c: name for samples in found.values() for c, name in samples.items()})
        wanted = plain.wanted_columns(table, options)
        columns.names = columns.written
        found = {m: {c: s for c, s in found[m].items() if wanted[c]} for m in found}
    measures = {measure.name: measure for measure in reversed(found) if found[measure]}
    if not measures:
        return False
    names = [measure.name for measure in found if measures.get(measure.name) is measure]
    measure = measures[chosen_measure(names, options)]
    samples = found[measure]
    table.take_measure(measure.name, [n for n in names if n != measure.name], measure.scale)
    table.zero_is_missing = measure.scale == "intensity"

    described = (*layout.describing, *(flag.heading or "" for flag in layout.flags))
    keep = {*map(folded, (*described, options.name_from or ""))} - {""}
    columns.kept &= columns.where(bool) & ~columns.at([id_column])
    others = ~columns.at(samples)
    is_annotation = columns.where(lambda name: not layout.describing or folded(name) in keep)
    table.annotate(columns, others & ~measured & is_annotation)
    columns.drop(others, "of other measurements and statistics")
    columns.rename(samples)
    return True


def _columns_by_measure(headings: Sequence[str], layout: Wide) -> dict[Measure, dict[int, str]]:
    """Each measure's columns, with their samples. `A Unique Intensity` is not sample `A Unique`."""
    patterns = {measure: _pattern(measure) for measure in layout.measures}
    found: dict[Measure, dict[int, str]] = {measure: {} for measure in layout.measures}
    totals = {folded(measure.name) for measure in layout.measures}
    for column, heading in enumerate(headings):
        matches = {
            m: match for m, pattern in patterns.items() if (match := pattern.fullmatch(heading))
        }
        if matches and folded(heading) not in totals:
            measure = min(matches, key=lambda measure: len(matches[measure][1]))
            if not re.fullmatch(layout.not_samples, matches[measure][1], re.IGNORECASE):
                found[measure][column] = matches[measure][1]
    return found


def _pattern(measure: Measure) -> re.Pattern[str]:
    before, after = (
        f"{_SEPARATOR}+".join(re.findall(r"[^\W_]+", part)) for part in measure.heading.split("{}")
    )
    before, after = before and f"{before}{_SEPARATOR}+", after and rf"{_SEPARATOR}{after}\W*"
    return re.compile(f"{before}({measure.sample}){after}", re.IGNORECASE)


def _frame(table: Table, grid: Grid, layout: Wide, id_column: int, options: ReadOptions) -> bool:
    """Find the block of values in a table that has annotation on two sides. False if not found."""
    rows, columns = table.rows, table.columns
    width = len(columns.names)
    above = [(line + [""] * width)[:width] for line in grid.above if line[0][:1] not in ("!", "^")]
    first_rows = [grid.row_text(row) for row in range(min(len(rows.names), 5))]
    corners = (
        (column, line)
        for label in layout.corner
        for line in (*above, columns.names, *first_rows)
        if (column := position(line[:200], label)) is not None
    )
    corner, key_line = next(corners, (None, []))
    if corner is None:
        return False
    is_value = np.array([cell not in ("", "NA") for cell in key_line]) & (np.arange(width) > corner)

    labels = grid.column_text(corner)
    is_margin = np.array([bool(t and re.fullmatch(layout.margin, t, re.I)) for t in labels])
    columns.about = {
        line[corner]: line for line in above if line[corner] and any(line[corner + 2 :])
    }
    columns.about |= {labels[row]: grid.row_text(row) for row in np.flatnonzero(is_margin).tolist()}
    table.remarks.drop(list(columns.about), "row", "of annotation")
    rows.kept &= ~is_margin
    has_values = ~np.isnan(grid.numbers[:, is_value]).all(axis=1)
    is_described = ~np.isnan(grid.numbers[:, : corner + 1]).all(axis=1) & (id_column != corner)
    rows.kept &= rows.where(bool) | has_values & is_described
    table.remarks.drop(
        [grid.row_place(row) for row in np.flatnonzero(has_values & ~rows.kept & ~is_margin)],
        "row",
        "without a name",
    )

    # Where two lines cross, one cell may hold both labels: `Group    HMDB_ID`.
    *of_header, of_column = re.split(r"\s{2,}", columns.names[corner])
    columns.kept &= (is_value | columns.where(bool)) & ~columns.at([id_column])
    table.annotate(columns, ~is_value)
    if of_header and columns.names[corner] in rows.about:
        rows.about[of_column] = rows.about.pop(columns.names[corner])
        columns.about[of_header[0]] = columns.names
    if (naming := position(list(columns.about), *layout.column_names)) is not None:
        columns.names = list(columns.about.pop(list(columns.about)[naming]))
    if options.columns:
        columns.drop(~plain.wanted_columns(table, options), "not named by --columns")
    return bool(columns.kept.any())


def _tidy_names(table: Table, layout: Wide, is_distinct: bool) -> None:
    """Samples lose their paths. Each variable was measured apart, so none may be merged."""
    samples, variables = table.samples, table.variables
    kept = samples.indices()
    bare = bare_sample_names([samples.names[i].removesuffix(layout.sample_ending) for i in kept])
    samples.rename(dict(zip(kept, bare, strict=True)))
    names = variables.kept_names() or []
    if is_distinct and (repeated := [name for name, n in Counter(names).items() if n > 1]):
        variables.rename(dict(zip(variables.indices(), numbered_apart(names), strict=True)))
        table.remarks.notes.append(f"Numbered the repeats of {listed(repeated, 3)} apart.")
