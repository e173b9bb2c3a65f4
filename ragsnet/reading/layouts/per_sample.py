"""Joining a folder of one file for each sample."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from ragsnet.arrays import Floats
from ragsnet.errors import DataError, about
from ragsnet.messages import Remarks, listed
from ragsnet.reading.cells.grid import check_dimensions
from ragsnet.reading.cells.lines import HEAD_LINES, decoded_text, read_lines
from ragsnet.reading.cells.records import as_numbers, text_records
from ragsnet.reading.folders import Folder
from ragsnet.reading.heuristics import vocabulary
from ragsnet.reading.layouts.declarations import PerSample
from ragsnet.reading.layouts.flags import set_aside_marked
from ragsnet.reading.layouts.recognition import recognise
from ragsnet.reading.layouts.sample_files import find_sample_files, guess_layout, names_of_samples
from ragsnet.reading.names import lacking, numbered_apart, position, with_each
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Dimension, Table

_STAR_SUMMARY_LINES = 4  # From N_unmapped to N_ambiguous.
_STRANDED = 4  # Times the reads of the other strand. Unstranded libraries give 1, stranded over 10.
_LEAST_SHARED = 0.25  # Of the variables. Files of no known kind may list only what they found.


def read_per_sample(folder: Folder, layouts: Sequence[PerSample], options: ReadOptions) -> Table:
    """A column from each file, with the lines matched by name."""
    remarks = Remarks()
    layout, paths = find_sample_files(folder, layouts, options.encoding, remarks)
    first = _File(folder, paths[0], layout, options)
    scales = {m.name: m.scale for m in layout.measures if first.has(m.name)}
    measure = _measure(first, layout, list(scales), options)
    own_names = layout.variables or layout.signature[0]
    heading = options.id_column or own_names
    usual_names = first.column(heading)
    columns = []
    for done, path in enumerate(paths, 1):
        file = first if done == 1 else _File(folder, path, layout, options)
        names = file.column(heading)
        columns.append((usual_names if names.equals(usual_names) else names, file.numbers(measure)))
        options.progress("Reading", done, len(paths))

    variables, numbers = _joined(columns, paths, layout, remarks)
    format = "HTSeq" if not layout.signature and "__no_feature" in variables else layout.name
    table = Table.of_matrix(format, numbers, names_of_samples(paths), variables).after(remarks)
    table.reason = "each file is a sample"
    if layout.signature or len(scales) > 1:
        table.take_measure(measure, scales, scales[measure])
    axis, later = table.variables, [""] * (len(variables) - len(usual_names))
    for name in filter(first.has, (own_names, *layout.annotation)):
        if name != heading:
            axis.annotation[name] = [*map(str.strip, first.column(name).to_pylist()), *later]
    axis.drop(axis.where(vocabulary.is_counter_summary), "of unassigned reads")
    axis.drop(~axis.where(bool) | np.isnan(numbers).all(axis=0), "without a name or a value")
    set_aside_marked(table, options, layout.flags)
    _shorten_gencode(axis)
    return table


class _File:
    def __init__(self, folder: Folder, path: Path, layout: PerSample, options: ReadOptions) -> None:
        self._label = folder.label_of(path)
        with about(self._label):
            text = decoded_text(folder.read(path), options.encoding, Remarks())
            if layout.ends_at:
                text, end, _ = text.partition(layout.ends_at.encode())
                if not end:
                    raise DataError(f"it lacks {layout.ends_at}, so it was cut off.")
            head = read_lines(text, HEAD_LINES)
            if not (match := recognise(head, [layout]) if layout.signature else guess_layout(head)):
                raise DataError("it is not a table like the other files.")
            _, start, separator = match
            records = text_records(text, head[start:], layout.has_header, separator, options)
            self._header = list(layout.headings or records.header)
            if len(self._header) != len(records.header):
                raise DataError(f"it has {len(records.header)} columns, not {len(self._header)}.")
            self._notation = records.notation()
            if not (batches := list(records.batches())):
                raise DataError("it has a header but no rows of data.")
            self._cells = pa.Table.from_batches(batches)

    def has(self, heading: str) -> bool:
        return position(self._header, heading) is not None

    def column(self, heading: str) -> pa.Array:
        if (column := position(self._header, heading)) is None:
            with about(self._label):
                raise lacking(heading, self._header, "it has no column")
        return self._cells.column(column).combine_chunks()

    def numbers(self, heading: str) -> Floats:
        with about(self._label):
            return as_numbers(self.column(heading), heading, self._notation)


def _measure(first: _File, layout: PerSample, names: Sequence[str], options: ReadOptions) -> str:
    if options.measure or len(names) == 1:
        return options.chosen_measure(names)
    if not layout.signature:
        likeliest = sorted(names, key=lambda name: not vocabulary.is_measure(name))[:12]
        raise DataError(
            "each of its files has several columns of numbers. Choose one: "
            f"{with_each('--measure', likeliest, ' or ')}."
        )
    if not layout.counts_strands:
        return names[0]
    forward, reverse = (np.nansum(first.numbers(n)[_STAR_SUMMARY_LINES:]) for n in names[1:3])
    return names[1 if forward > _STRANDED * reverse else 2 if reverse > _STRANDED * forward else 0]


def _joined(
    columns: list[tuple[pa.Array, Floats]], paths: list[Path], layout: PerSample, remarks: Remarks
) -> tuple[list[str], Floats]:
    """The names of the variables, and a row for each file. Their order may differ."""
    usual = columns[0][0]
    place = {name: index for index, name in enumerate(_distinct(usual))}
    places: list[list[int] | slice] = []
    for path, (names, _) in zip(paths, columns, strict=True):
        if names is usual:
            places.append(slice(len(usual)))
            continue
        own = [place.setdefault(name, len(place)) for name in _distinct(names)]
        n_shared = sum(index < len(usual) for index in own)
        fewer, more = sorted((len(own), len(usual)))
        needed = more if layout.signature else _LEAST_SHARED * fewer
        if n_shared < needed and not layout.omits_zeros:
            raise DataError(
                f"{paths[0]} lists {len(usual):,} variables and {path} {len(own):,}, of which "
                f"{n_shared:,} are the same. One was cut off, or made with another reference."
            )
        places.append(own)
    check_dimensions(len(columns), len(place))
    numbers = np.full((len(columns), len(place)), 0.0 if layout.omits_zeros else np.nan)
    for row, where, (_, values) in zip(numbers, places, columns, strict=True):
        row[where] = values
    short = [p for p, (names, _) in zip(paths, columns, strict=True) if len(names) < len(place)]
    if short and not layout.omits_zeros:
        remarks.warnings.append(
            f"These files lack some of the {len(place):,} variables, which count as missing "
            f"there: {listed(short)}."
        )
    return list(place), numbers


def _distinct(names: pa.Array) -> list[str]:
    return numbered_apart([name.strip() for name in names.to_pylist()])


def _shorten_gencode(axis: Dimension) -> None:
    """GENCODE's transcripts are named `ENST…|ENSG…|…|…|name|symbol|length|type|`."""
    if all(re.match(r"ENS([^|]*\|){7}", name) for name in axis.names):
        fields = list(zip(*(name.split("|") for name in axis.names), strict=False))
        axis.names = list(fields[0])
        axis.annotation |= {"gene_id": fields[1], "gene_name": fields[5], "type": fields[7]}
