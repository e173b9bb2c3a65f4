"""Reading a wide table of a declared kind."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import compress, groupby

import numpy as np

from ragsnet.errors import DataError
from ragsnet.messages import listed
from ragsnet.reading.cells.grid import Grid
from ragsnet.reading.heuristics.measures import banded_headings
from ragsnet.reading.heuristics.orientation import FAIR, SURE, Clue
from ragsnet.reading.heuristics.text_annotation import set_aside_totals
from ragsnet.reading.layouts import plain
from ragsnet.reading.layouts.declarations import Long, Measure, Wide
from ragsnet.reading.layouts.flags import DECOY_NAMES, set_aside_flagged
from ragsnet.reading.layouts.margins import frame_values
from ragsnet.reading.names import bare_sample_names, heading_key, most, numbered_apart, position
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

_SEPARATOR = r"[\W_]"
_MULTIPLICITY = r"___\d$"


def read_wide(grid: Grid, layout: Wide | Long | None, options: ReadOptions) -> Table:
    """The measurements: where a declaration says that they are, or else as in any table."""
    if not isinstance(layout, Wide):
        return plain.read_plain(grid, options)
    header = grid.header or []
    usual = () if layout.row_names is None else layout.row_names or layout.signature[:1]
    wanted = (options.id_column,) if options.id_column else usual
    present = [column for name in wanted if (column := position(header, name)) is not None]
    id_column = next((column for column in present if any(grid.column_text(column))), None)
    is_block = bool(layout.corner or layout.measures)
    table = (_read_block if is_block else _read_undescribed)(grid, layout, id_column, options)
    if table is None:  # Its owner has rearranged it.
        table = plain.read_plain(grid, options)
        if layout.sample_affix:
            _tidy_names(table, layout, is_distinct=False)
        set_aside_flagged(table, layout.flags, options)
        return table
    table.format, table.scale = layout.name, layout.scale or table.scale
    _tidy_names(table, layout, is_distinct=id_column is not None and options.id_column is None)
    set_aside_flagged(table, (*layout.flags, *DECOY_NAMES), options)
    if is_block:
        known, is_wanted = table.variables.annotation, _wanted_annotation(layout, options)
        table.variables.annotation = {h: known[h] for h in filter(is_wanted, known)}
    return table


def _wanted_annotation(
    layout: Wide, options: ReadOptions, *more: str | None
) -> Callable[[str], bool]:
    """A test of headings. Where a declaration lists none, all are wanted."""
    wanted = (*layout.annotation, options.name_from, options.label_from, *more)
    keys = set(map(heading_key, filter(None, wanted)))
    return lambda heading: not layout.annotation or heading_key(heading) in keys


def _read_undescribed(
    grid: Grid, layout: Wide, id_column: int | None, options: ReadOptions
) -> Table:
    """The values are whatever is left, so they are doubted as in any table."""
    keys = set(map(heading_key, layout.annotation))
    described = [c for c, heading in enumerate(grid.header or []) if heading_key(heading) in keys]
    grid = replace(
        grid,
        annotation_columns=[*grid.annotation_columns, *described],
        id_column=grid.id_column if id_column is None else id_column,
        is_named_for_sure=id_column is not None,
    )
    # A signature of one heading is the corner cell, which a transposed table keeps.
    weight = FAIR if len(layout.signature) == 1 else SURE
    clue = Clue(layout.variables_in, weight, f"the {layout.name} format")
    return plain.read_plain(grid, options, clue)


def _read_block(
    grid: Grid, layout: Wide, id_column: int | None, options: ReadOptions
) -> Table | None:
    if id_column is None:
        return None
    table = Table.of_grid(grid, grid.column_text(id_column))
    table.variables_in = layout.variables_in
    table.columns.kept[id_column] = False
    if layout.corner:
        return table if frame_values(table, grid, layout, id_column, options) else None
    return table if _choose_measure(table, grid, layout, options) else None


def _choose_measure(table: Table, grid: Grid, layout: Wide, options: ReadOptions) -> bool:
    """Keep the columns of one measurement, or those that --columns names. False if none."""
    columns = table.columns
    headings = banded_headings(columns.names, grid.above) or columns.names
    if layout.has_multiplicities and not any(re.search(_MULTIPLICITY, p) for p in options.columns):
        headings = _with_parts_added(table, headings if options.columns else _restored(headings))
    found = _columns_by_measure(headings, layout)
    short = {column: name for samples in found.values() for column, name in samples.items()}
    # A pattern that fits the samples' short names chooses samples. Any other names its columns.
    of_samples, outright = columns.where(lambda _: not options.columns), columns.at([])
    for pattern in options.columns:
        if fitting := [c for c in short if short[c] == pattern or fnmatchcase(short[c], pattern)]:
            table.used.add("--columns")
            of_samples |= columns.at(fitting)
        else:
            outright |= plain.matching_columns(table, pattern)
    outright &= np.array(list(map(bool, headings)))  # Parts have lost their headings.
    wanted = of_samples | outright
    found = {m: {c: s for c, s in found[m].items() if wanted[c]} for m in found}
    measures = {measure.name: measure for measure in reversed(found) if found[measure]}
    if not measures:
        _refuse_lost_bands(grid, layout, options)
        return False
    names = [measure.name for measure in found if measures.get(measure.name) is measure]
    # Software writes the columns of a quantification that was not run, and fills them with zeros.
    names.sort(key=lambda name: not np.nan_to_num(grid.numbers[:, [*found[measures[name]]]]).any())
    measure = measures[options.chosen_measure(names)]
    taken = [measure.name]
    if measure.name in layout.together and not options.measure:
        taken = [name for name in names if name in layout.together]
    is_taken = columns.at(column for name in taken for column in found[measures[name]])
    if not options.measure:
        is_taken |= outright & grid.is_number.any(axis=0)
        taken = [name for name in names if is_taken[[*found[measures[name]]]].any()]
    scales = {measures[name].scale for name in taken}
    table.take_measure(" and ".join(taken), names, measure.scale if len(scales) == 1 else None)
    samples = {c: short.get(c, headings[c]) for c in np.flatnonzero(is_taken).tolist()}
    if len(taken) > 1 and len(set(samples.values())) < len(samples):
        samples = {column: headings[column] for column in samples}

    columns.kept &= columns.where(bool)
    if (own := position(headings, *measure.row_names)) is not None and not options.id_column:
        table.rows.names = table.rows.written = grid.column_text(own)
        columns.kept = columns.where(bool) & ~columns.at([own])
    is_wanted = _wanted_annotation(layout, options, *(flag.heading for flag in layout.flags))
    table.annotate(columns, ~is_taken & ~columns.at(short) & columns.where(is_wanted))
    columns.drop(~is_taken, "of other measurements and statistics")
    columns.rename(samples)
    table.rows.drop(~table.rows.where(bool) & ~grid.is_number.any(axis=1), "without a name")
    set_aside_totals(table)
    return True


def _restored(headings: list[str]) -> list[str]:
    """With `___1` again where cleaning the headings has left ` 1`, `.1` or `_1`.

    Multiplicities are 1, 2 and 3 side by side, of a channel or of a heading that is there too.
    Three replicates are neither.
    """
    if any(re.search(_MULTIPLICITY, heading) for heading in headings):
        return headings
    result: list[str] = []
    for stem, run in groupby(headings, lambda h: re.sub(rf"{_SEPARATOR}+\d$", "___", h)):
        own, whole = list(run), stem.removesuffix("___")
        is_split = whole in headings or whole.lower().startswith("reporter")
        are_parts = is_split and [heading[-1:] for heading in own] == ["1", "2", "3"]
        result += [stem + heading[-1] for heading in own] if are_parts else own
    return result


def _with_parts_added(table: Table, headings: Sequence[str]) -> list[str]:
    """The first part of an intensity becomes their sum. The other parts lose their headings."""
    result, firsts = list(headings), dict.fromkeys(headings, -1)
    for column, heading in enumerate(headings):
        if (whole := re.sub(_MULTIPLICITY, "", heading)) != heading:
            first = firsts.setdefault(whole, column if "intensity" in whole.lower() else -1)
            result[column] = whole if first == column else ""
            if -1 < first < column:
                table.numbers[:, first] = np.nansum(table.numbers[:, [first, column]], axis=1)
    if sums := [heading for heading, first in firsts.items() if first >= 0]:
        table.remarks.notes.append(f"Added up the multiplicities of {listed(sums, 2)}.")
    return result


def _refuse_lost_bands(grid: Grid, layout: Wide, options: ReadOptions) -> None:
    named = {heading_key(measure.name) for measure in layout.measures}
    bands = [cell for line in grid.above for cell in line if heading_key(cell) in named]
    if len(set(bands)) > 1 and not options.columns:
        raise DataError(
            f"the headings {listed(list(dict.fromkeys(bands)))} do not each begin a block of the "
            "same samples, so its columns were moved or removed. Give the file as "
            f"{layout.name} wrote it, or keep only one block."
        )


def _columns_by_measure(headings: Sequence[str], layout: Wide) -> dict[Measure, dict[int, str]]:
    """Each measure's columns, with their samples. `A Unique Intensity` is not sample `A Unique`."""
    patterns = {measure: _pattern(measure) for measure in layout.measures}
    found: dict[Measure, dict[int, str]] = {measure: {} for measure in layout.measures}
    totals = {heading_key(measure.name) for measure in layout.measures}
    for column, heading in enumerate(headings):
        matches = {m: match for m, own in patterns.items() if (match := own.fullmatch(heading))}
        if matches and heading_key(heading) not in totals:
            measure = min(matches, key=lambda measure: len(matches[measure][1]))
            if not re.fullmatch(layout.not_samples, matches[measure][1], re.IGNORECASE):
                found[measure][column] = matches[measure][1]
    return {measure: _without_extended(found, measure) for measure in found}


def _without_extended(found: dict[Measure, dict[int, str]], measure: Measure) -> dict[int, str]:
    """An undeclared measure passes for samples: `Intensity L A`, and its total `Intensity L`."""
    reference = next((found[other] for other in found if other != measure and found[other]), {})
    confirmed = set(found[measure].values()).intersection(reference.values())
    extended = set()
    for name in set(found[measure].values()) - confirmed:
        for joint in re.finditer("[ .]", name):
            if not confirmed.isdisjoint(parts := {name[: joint.start()], name[joint.end() :]}):
                extended |= {name, *parts} - confirmed
    return {column: name for column, name in found[measure].items() if name not in extended}


def _pattern(measure: Measure) -> re.Pattern[str]:
    before, after = (
        f"{_SEPARATOR}+".join(re.findall(r"[^\W_]+", part)) for part in measure.heading.split("{}")
    )
    before, after = before and f"{before}{_SEPARATOR}+", after and rf"{_SEPARATOR}{after}\W*"
    return re.compile(f"{before}({measure.sample}){after}", re.IGNORECASE)


def _drop_copies(table: Table) -> None:
    """A report of peptides repeats their protein's values on each of their lines."""
    axis = table.variables
    counts = Counter(axis.kept_names())
    numbers = table.numbers if axis is table.rows else table.numbers.T
    firsts: dict[tuple[str, bytes], int] = {}
    is_copy = {
        i: firsts.setdefault((axis.names[i], numbers[i, table.samples.kept].tobytes()), i) != i
        for i in axis.indices()
        if counts[axis.names[i]] > 1
    }
    if not most(not copy for copy in is_copy.values()):
        axis.drop(axis.at(compress(is_copy, is_copy.values())), "repeating a name and its values")


def _tidy_names(table: Table, layout: Wide, is_distinct: bool) -> None:
    """Samples lose their paths. Each variable was measured apart, so none may be merged."""
    samples, variables = table.samples, table.variables
    written = [samples.names[index] for index in samples.indices()]
    bare = bare_sample_names([re.sub(layout.sample_affix, "", name) for name in written])
    if len(set(bare)) == len(set(written)):
        samples.rename_kept(bare)
    if is_distinct:
        _drop_copies(table)
        names = variables.kept_names()
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            variables.rename_kept(numbered_apart(names))
            table.remarks.notes.append(f"Numbered the repeats of {listed(repeated, 3)} apart.")
