"""Joining a folder of one file for each sample."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ragsnet.arrays import Floats
from ragsnet.errors import DataError, RagsnetError, about
from ragsnet.messages import Remarks, counted, listed
from ragsnet.reading import vocabulary
from ragsnet.reading.cells import dialect
from ragsnet.reading.cells.grid import check_dimensions
from ragsnet.reading.cells.lines import Line, decoded, read_lines
from ragsnet.reading.cells.notation import Notation, looks_numeric
from ragsnet.reading.cells.records import Records, as_numbers, text_records
from ragsnet.reading.folders import Folder
from ragsnet.reading.layouts.declarations import (
    Measure,
    PerSample,
    chosen_measure,
    has_signs,
    set_aside_flagged,
)
from ragsnet.reading.names import bare_sample_name, numbered_apart, position
from ragsnet.reading.options import ReadOptions
from ragsnet.reading.table import Table

_HEAD_LINES = 60
_FEWEST_UNKNOWN_FILES = 3
_STRANDS = ("unstranded", "stranded_first", "stranded_second")
_ENDINGS = (
    r"[._-]?(ReadsPerGene\.out|(genes|isoforms)\.results|rna_seq\.augmented_star_gene_counts"
    r"|quant(\.genes)?|abundance|(htseq|featureCounts?|gene|raw)?[._-]?counts?)$"
)


class Kind(NamedTuple):
    """What a file's first lines say of it. Files of one kind are read alike."""

    layout: PerSample
    separator: str
    has_header: bool


class Column(NamedTuple):
    """One sample's file."""

    names: pa.Array
    values: Floats
    about: dict[str, pa.Array]


def recognise(head: Sequence[Line], layouts: Sequence[PerSample]) -> tuple[Kind, int] | None:
    """The declared kind of one sample's file, and the line on which its table begins."""
    for index, line in enumerate(head[:_HEAD_LINES]):
        for separator in "\t,":
            cells = dialect.split(line.text(400), separator)
            for layout in layouts if len(cells) > 1 else ():
                if not layout.unwritten_header and has_signs(cells, layout.signs):
                    return Kind(layout, separator, True), index
                if (
                    index == 0
                    and layout.signs == (cells[0],)
                    and len(cells) == len(layout.unwritten_header)
                ):
                    return Kind(layout, separator, False), 0
    return None


def read_per_sample(folder: Folder, layouts: Sequence[PerSample], options: ReadOptions) -> Table:
    remarks = Remarks()
    kind, paths = _find_files(folder, layouts, options, remarks)
    layout = kind.layout
    measures = {measure.name: measure for measure in layout.measures}
    reader = _Reader(folder, kind, options)
    first = reader.records(paths[0])
    measures = {
        n: m for n, m in measures.items() if position(first.header, n) is not None
    } or measures
    if not layout.signs and len(measures) > 1 and not options.measure:
        raise DataError(
            f"each of its files has several columns of numbers. Choose one with --measure: "
            f"{listed(list(measures), 12)}."
        )
    name = chosen_measure(measures, options)
    if name == _STRANDS[0] and not options.measure and layout.name == "STAR":
        name = _strand(first)
    columns: list[Column] = []
    for done, path in enumerate(paths, 1):
        columns.append(reader.column(path, name, columns[0] if columns else None))
        options.progress("Reading", done, len(paths))
    variables, numbers = _joined(columns, paths, bool(layout.signs), remarks)
    is_htseq = not layout.signs and "__no_feature" in variables[-6:]
    table = Table.of_matrix(
        "HTSeq" if is_htseq else layout.name,
        numbers,
        _sample_names(paths),
        variables,
        remarks,
        "rows",
    )
    table.reason = "each file is a sample"
    n_later = len(variables) - len(columns[0].names)
    table.variables.about = {
        h: [*a.to_pylist(), *[""] * n_later] for h, a in columns[0].about.items()
    }
    table.used.add("--measure")
    if layout.signs or len(measures) > 1:
        table.take_measure(
            name, [other for other in measures if other != name], measures[name].scale
        )
    table.variables.drop(
        table.variables.where(vocabulary.is_counter_summary), "of unassigned reads"
    )
    set_aside_flagged(table, layout.flags, options)
    _shorten_gencode(table)
    return table


class _Reader:
    def __init__(self, folder: Folder, kind: Kind, options: ReadOptions) -> None:
        self.folder, self.kind, self.options = folder, kind, options

    def records(self, path: Path) -> Records:
        layout, separator, has_header = self.kind
        with about(self.folder.label_of(path)):
            text = decoded(self.folder.read(path), self.options.encoding, Remarks())
            if layout.ends_at:
                text, end, _ = text.partition(layout.ends_at.encode())
                if not end:
                    raise DataError(f"it lacks {layout.ends_at}, so it was cut off.")
            head = read_lines(text, _HEAD_LINES + 20)
            found = recognise(head, [layout]) if layout.signs else _guess(head)
            start = found[1] if found else 0
            header = head[start] if has_header else None
            records = text_records(
                text, header, head[start + has_header :], separator, self.options
            )
        # One sample's name may head its column, so the first file's headings stand for all.
        records.header[: len(layout.unwritten_header)] = layout.unwritten_header
        return records

    def column(self, path: Path, measure: str, first: Column | None) -> Column:
        layout, records = self.kind.layout, self.records(path)
        with about(self.folder.label_of(path)):
            cells = pa.Table.from_batches(records.batches())

            def under(heading: str) -> pa.Array:
                if (column := position(records.header, heading)) is None:
                    raise DataError(
                        f"it has no column {heading}, only {listed(records.header, 12)}."
                    )
                return cells.column(column).combine_chunks()

            names = under(self.options.id_column or layout.variables)
            values = as_numbers(under(measure), measure, records.notation())
        if first is not None:  # Equal names are held once.
            return Column(first.names if names.equals(first.names) else names, values, {})
        present = [h for h in layout.describing if position(records.header, h) is not None]
        return Column(names, values, {heading: under(heading) for heading in present})


def _find_files(
    folder: Folder, layouts: Sequence[PerSample], options: ReadOptions, remarks: Remarks
) -> tuple[Kind, list[Path]]:
    heads = {}
    for path in folder.files:
        try:
            heads[path] = read_lines(decoded(folder.head(path), options.encoding, Remarks()), 80)
        except RagsnetError:  # Alignments, indexes and logs lie beside the counts.
            heads[path] = []
    finders: tuple[Callable[[Sequence[Line]], tuple[Kind, int] | None], ...] = (
        lambda head: recognise(head, layouts),
        _guess,
    )
    for find, fewest in zip(finders, (1, _FEWEST_UNKNOWN_FILES), strict=True):
        kinds = defaultdict(list)
        for path, head in heads.items():
            if found := find(head):
                layout = found[0].layout
                key = (
                    layout.name,
                    layout.variables,
                    len(layout.unwritten_header),
                    ".genes." in path.name,
                )
                kinds[key].append((found[0], path))
        if (
            kinds
            and len(best := max(kinds.items(), key=lambda k: (len(k[1]), k[0][3]))[1]) >= fewest
        ):
            break
    else:
        raise DataError(
            "it is a folder, but not one of a file for each sample, of a 10x matrix or of Parquet "
            f"parts. Name a file in it{': ' * bool(heads)}{listed(list(heads))}."
        )
    paths = [path for _, path in best]
    ending = os.path.commonprefix([path.name[::-1] for path in paths])[::-1]
    others = [path for path in heads if path not in paths]
    depths = {len(path.parts) for path in paths}
    if alike := [
        p for p in others if ending and p.name.endswith(ending) and len(p.parts) in depths
    ]:
        remarks.warnings.append(
            f"These files are named like the samples' but hold something else, and were left out: "
            f"{listed(alike)}."
        )
    remarks.notes.append(
        f"Joined {counted(len(paths), 'file')}, such as {paths[0]}"
        + (f", and passed over {len(others):,}, such as {others[0]}." if others else ".")
    )
    return best[0][0], paths


def _guess(head: Sequence[Line]) -> tuple[Kind, int] | None:
    """A table with names in its first column and numbers in another."""
    head = head[:-1] if len(head) > 3 else head  # The last line may be partial.
    if len(head) < 2 or (separator := dialect.find_separator(head)) == " ":
        return None
    width = dialect.find_width(head, separator)
    numeric = dialect.find_numeric_columns(head, separator, Notation())
    start, has_header = dialect.find_header(head, separator, width, Notation())
    if not has_header and not all(
        looks_numeric(c) for c in dialect.split(head[start].text(), separator)[-1:]
    ):
        return None
    header = dialect.split(head[start].text(), separator) if has_header else []
    header = [""] * (width - len(header)) + header
    header = [name or f"column {n + 1}" for n, name in enumerate(header)]
    values = [c for c in numeric if c and not vocabulary.is_annotation(header[c])]
    values = [c for c in values if not vocabulary.is_aside(header[c])] or values
    if not values or len(header) != width:
        return None
    layout = PerSample(
        name="folder of files",
        signs=(),
        variables=header[0],
        measures=tuple(Measure(header[column]) for column in values),
        describing=tuple(name for c, name in enumerate(header) if c and c not in numeric),
        unwritten_header=tuple(header) if len(values) == 1 else (),
    )
    return Kind(layout, separator, has_header), start


def _strand(records: Records) -> str:
    """STAR counts for each kind of library. A stranded one has nearly all reads on one side."""
    cells = pa.Table.from_batches(records.batches()).slice(4)
    first, second = (
        np.nansum(as_numbers(cells.column(c).combine_chunks(), "", Notation())) for c in (2, 3)
    )
    return _STRANDS[1 if first > 4 * second else 2 if second > 4 * first else 0]


def _joined(
    columns: Sequence[Column], paths: Sequence[Path], must_agree: bool, remarks: Remarks
) -> tuple[list[str], Floats]:
    """The names of the variables, and a row for each file. Their order may differ."""
    first = columns[0].names
    place = {
        name: n for n, name in enumerate(numbered_apart([n.strip() for n in first.to_pylist()]))
    }
    places: list[list[int] | slice] = []
    for path, column in zip(paths, columns, strict=True):
        if column.names is first:
            places.append(slice(len(first)))
            continue
        names = numbered_apart([name.strip() for name in column.names.to_pylist()])
        n_shared = sum(place.get(name, len(first)) < len(first) for name in names)
        if n_shared < (
            max(len(names), len(first)) if must_agree else min(len(names), len(first)) / 4
        ):
            raise DataError(
                f"{paths[0]} lists {len(first):,} variables and {path} {len(names):,}, of which "
                f"{n_shared:,} are the same. One was cut off, or made with another reference."
            )
        places.append([place.setdefault(name, len(place)) for name in names])
    check_dimensions(len(columns), len(place))
    numbers = np.full((len(columns), len(place)), np.nan)
    for row, where, column in zip(numbers, places, columns, strict=True):
        row[where] = column.values
    if short := [p for p, c in zip(paths, columns, strict=True) if len(c.values) < len(place)]:
        remarks.warnings.append(
            f"These files lack some of the {len(place):,} variables, which count as missing "
            f"there: {listed(short)}."
        )
    return list(place), numbers


def _sample_names(paths: Sequence[Path]) -> list[str]:
    """By their folders if each file has its own; else by the files, less their usual endings."""
    for depth in range(min(len(path.parts) for path in paths) - 1):
        if len(set(names := [path.parts[depth] for path in paths])) == len(paths):
            return names
    stems = [bare_sample_name(path.name) for path in paths]
    if len({Path(stem).suffix for stem in stems}) == 1 and not re.search(_ENDINGS, stems[0]):
        stems = [
            stem.removesuffix(Path(stem).suffix) if Path(stem).suffix[1:].isalpha() else stem
            for stem in stems
        ]
    for names in ([re.sub(_ENDINGS, "", stem) for stem in stems], stems):
        if len(set(names) - {""}) == len(paths):
            return names
    return [path.as_posix() for path in paths]


def _shorten_gencode(table: Table) -> None:
    """GENCODE's transcripts are named `ENST…|ENSG…|…|…|name|symbol|length|type|`."""
    side = table.variables
    if all(name.startswith("ENS") and name.count("|") >= 7 for name in side.names):
        fields = list(zip(*(name.split("|") for name in side.names), strict=False))
        side.names = list(fields[0])
        side.about |= {"gene_id": fields[1], "gene_name": fields[5], "type": fields[7]}
